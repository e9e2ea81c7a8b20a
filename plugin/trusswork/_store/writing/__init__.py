"""Storing a version of an index, and writing trussness and labels onto the user's graph."""
