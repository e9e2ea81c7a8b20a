RETURN EXISTS {
  MATCH (a<<labels>>)-[r<<types>>]->(b<<labels>>)
  WHERE r.<<property>> IS NOT NULL AND <<@graph/member(a)>> AND <<@graph/member(b)>>
} AS found
