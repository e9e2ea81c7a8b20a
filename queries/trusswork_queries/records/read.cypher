// One row of lists: a row for each node would cost ten times as much.
// Where the records are larger than `$most` together, it gives only their sizes.
UNWIND $keys AS key
MATCH (n:<<own>> {key: key}) USING INDEX n:<<own>>(key)
WITH collect(n) AS nodes, sum(toIntegerOrNull(n.degree)) AS size
WITH nodes, $detail < 2 OR size <= $most OR size($keys) = 1 AS fits
RETURN CASE WHEN fits THEN [n IN nodes | [
  n.key, n.version, n.checksums, n.core, n.degree, n.attributes, n.ids,
  CASE WHEN $detail >= 2 THEN [n.integerNeighbours, n.stringNeighbours, n.edgeTrussness, n.edgeWeights] END,
  CASE WHEN $detail >= 3 THEN [(n)-[f:_TRUSS_FOREST]->(child) | [child.key, f.parent, f.weight]] END
]] END AS records, CASE WHEN NOT fits THEN [n IN nodes | [n.key, toIntegerOrNull(n.degree)]] END AS sizes
