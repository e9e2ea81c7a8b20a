UNWIND $ids AS id
MATCH (n) WHERE id(n) = id
RETURN collect(COLLECT {
  MATCH (n)-[<<types>>]-(m)
  WITH m LIMIT $most
  WITH m WHERE m <> n AND <<@graph/member(m)>>
  RETURN DISTINCT id(m)
}) AS neighbours
