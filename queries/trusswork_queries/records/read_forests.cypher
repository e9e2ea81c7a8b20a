// Those of the records with these numbers. A hub's comes in several parts.
UNWIND $ids AS id
MATCH (n) WHERE id(n) = id
RETURN collect([
  id, [(n)-[f:_TRUSS_FOREST]->(child) WHERE id(f) % $parts = $part | [child.key, f.parent, f.weight, id(f)]]
]) AS forests
