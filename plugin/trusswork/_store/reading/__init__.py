"""Reading one state of an index: from its records, or from the user's graph."""
