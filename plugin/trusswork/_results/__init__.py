"""What a search returns, and its forms: a drawing, files, and the wire."""
