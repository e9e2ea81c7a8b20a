// The groups of any node, member or not, in one tie. Its other neighbours come too, unless there may be over `$most`.
UNWIND $ids AS id
MATCH (n) WHERE id(n) = id
WITH id, n, COUNT { (n)-[<<types>>]-() } <= $most AS listed
CALL (n, listed) {
  MATCH (n)-[r<<types>>]-(g) WHERE g <> n
  WITH g, <<@graph/group_term(g)>> > 0 AND <<@graph/weight(r)>> > 0 AS joined
  RETURN collect(CASE WHEN joined THEN id(g) END) AS groups, collect(CASE WHEN listed AND NOT joined THEN id(g) END) AS others
}
RETURN id, groups, CASE WHEN listed THEN others END AS others
