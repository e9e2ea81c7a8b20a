// The forest edges of the records with these numbers, as columns. A hub's forest comes in several parts. A missing
// value is sent as false, because `collect` would drop a null.
UNWIND $ids AS id
MATCH (n)-[f:_TRUSS_FOREST]->(child) WHERE id(n) = id AND id(f) % $parts = $part
RETURN <<@packed>>(collect(id)) AS owners, <<@packed>>(collect(coalesce(child.key, false))) AS children,
       <<@packed>>(collect(coalesce(f.parent, false))) AS parents,
       <<@packed>>(collect(coalesce(f.weight, false))) AS weights, <<@packed>>(collect(id(f))) AS numbers
