// The labels and properties of some nodes. A long text or list is cut short.
UNWIND $ids AS id
MATCH (n) WHERE id(n) = id
RETURN [label IN labels(n) WHERE NOT label STARTS WITH '_Truss'] AS labels, COLLECT {
  UNWIND keys(n) AS name
  WITH name, n[name] AS value
  WITH name, CASE WHEN value IS :: LIST<ANY> THEN [item IN value[..$items] | left(toStringOrNull(item), $length)]
    ELSE left(toStringOrNull(value), $length) END AS shown
  RETURN [name, shown] ORDER BY name
} AS properties
