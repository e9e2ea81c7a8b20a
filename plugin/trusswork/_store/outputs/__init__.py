"""What Neo4j holds as a function of an index. `output.py` has the interface, and each output has a file."""
