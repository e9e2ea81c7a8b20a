// Those of the records with these numbers. A hub's come in several parts.
UNWIND $ids AS id
MATCH (n)-[f:_TRUSS_FOREST]->(child) WHERE id(n) = id AND id(f) % $parts = $part
RETURN collect(id) AS owners, collect(id(child)) AS children, collect(f.parent) AS parents, collect(f.weight) AS weights
