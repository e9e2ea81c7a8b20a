// Like `neighbours`, with those that share a group. Here a group's degree stands for its size.
UNWIND $ids AS id
MATCH (n) WHERE id(n) = id
RETURN collect(COLLECT {
  MATCH (n)-[<<types>>]-(g)
  WITH g LIMIT $most
  UNWIND [g] + CASE WHEN g<<groups>> AND COUNT { (g)-[<<types>>]-() } <= $maxGroup THEN [(g)-[<<types>>]-(m) | m] ELSE [] END AS m
  WITH m LIMIT $most
  WITH m WHERE m <> n AND <<@graph/member(m)>>
  RETURN DISTINCT id(m)
}) AS neighbours
