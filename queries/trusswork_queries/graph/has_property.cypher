// A name that no property has ever had needs no scan.
CALL () { CALL db.propertyKeys() YIELD propertyKey RETURN $name IN collect(propertyKey) AS known }
RETURN CASE WHEN known THEN EXISTS {
  MATCH (a<<labels>>)-[r<<types>>]->(b<<labels>>)
  WHERE r.<<property>> IS NOT NULL AND <<@graph/member(a)>> AND <<@graph/member(b)>>
} ELSE false END AS found
