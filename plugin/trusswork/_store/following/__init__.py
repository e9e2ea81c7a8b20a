"""Turning the journal into versions of an index. Nothing here writes."""
