CALL () {
  <<@holders>>
  WITH n WHERE NOT id(n) IN $ids
  REMOVE n[$target]
}
UNWIND $marks AS mark
MATCH (n) WHERE id(n) = mark[1] AND <<@graph/keyed(n, mark[0])>>
SET n[$target] = mark[2]
