"""What Neo4j holds about an index: its definition, catalog entry, lease, schema and journal."""
