// The test of `name` lets Neo4j use the catalog's constraint where the database has no index of labels.
MATCH (c:_TrussIndex) WHERE c.name IS NOT NULL AND c.id = $id
