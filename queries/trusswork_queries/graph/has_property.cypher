// Whether the property is on a relationship that no index in `$sharing` covers. A property name that Neo4j does not
// know needs no scan.
CALL () { CALL db.propertyKeys() YIELD propertyKey RETURN $name IN collect(propertyKey) AS known }
WITH known, $sharing AS sharing
RETURN CASE WHEN known THEN EXISTS {
  MATCH (a<<labels>>)-[r<<types>>]->(b<<labels>>)
  WHERE r.<<property>> IS NOT NULL AND <<@graph/member(a)>> AND <<@graph/member(b)>> AND NOT <<@graph/covered(r, a, b)>>
} ELSE false END AS found
