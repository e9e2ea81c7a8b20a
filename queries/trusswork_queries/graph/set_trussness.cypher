// A null takes the property away. A relationship that someone holds, or holds an end of, is skipped and reported.
<<@fence>>
CALL () {
  UNWIND range(0, size($sources) - 1) AS i
  <<@graph/by_key(a, $sources[i])>>
  <<@graph/by_key(b, $targets[i])>>
  WITH DISTINCT i, a, b
  MATCH (a)-[r<<types>>]-(b)
  WITH i, a, b, r, CASE WHEN <<@graph/weight(r)>> > 0 THEN $trussness[i] END AS value
  WHERE coalesce(r.<<property>> <> value, r.<<property>> IS NOT NULL OR value IS NOT NULL)
  WITH i, r, value, [r, a, b] AS wanted
  <<@try_lock>>
  FOREACH (_ IN CASE WHEN locked THEN [1] ELSE [] END | SET r.<<property>> = value)
  RETURN collect(CASE WHEN NOT locked THEN i END) AS skipped
}
RETURN skipped
