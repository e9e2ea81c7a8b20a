// The forest edges of the records with these numbers. A hub's forest comes in several parts.
UNWIND $ids AS id
MATCH (n)-[f:_TRUSS_FOREST]->(child) WHERE id(n) = id AND id(f) % $parts = $part
RETURN <<@packed>>(collect(id)) AS owners, <<@packed>>(collect(id(child))) AS children,
       <<@packed>>(collect(f.parent)) AS parents, <<@packed>>(collect(f.weight)) AS weights
