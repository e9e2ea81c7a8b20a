"""Tables: their rows, their header, and which of their columns are the ends of the edges."""
