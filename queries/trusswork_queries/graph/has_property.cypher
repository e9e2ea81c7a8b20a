// Whether a relationship has it that none of the `$sharing` covers. A name that nothing has ever had needs no scan.
CALL () { CALL db.propertyKeys() YIELD propertyKey RETURN $name IN collect(propertyKey) AS known }
WITH known, $sharing AS sharing
RETURN CASE WHEN known THEN EXISTS {
  MATCH (a<<labels>>)-[r<<types>>]->(b<<labels>>)
  WHERE r.<<property>> IS NOT NULL AND <<@graph/member(a)>> AND <<@graph/member(b)>> AND NOT <<@graph/covered(r, a, b)>>
} ELSE false END AS found
