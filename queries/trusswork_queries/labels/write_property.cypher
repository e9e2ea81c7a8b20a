CALL () {
  MATCH (n<<labels>>) WHERE n.<<target>> IS NOT NULL AND <<@graph/member(n)>> AND NOT id(n) IN $ids
  REMOVE n.<<target>>
}
UNWIND $marks AS mark
MATCH (n) WHERE id(n) = mark[1] AND <<@graph/keyed(n, mark[0])>>
SET n.<<target>> = mark[2]
