// The memberships of each group of one tie that has at most `$most` members. A `$former` group may count no more.
UNWIND $ids AS id
MATCH (g) WHERE id(g) = id
WITH id, g, <<@graph/group_term(g)>> AS term WHERE term > 0 OR id IN $former
RETURN id, term, CASE WHEN <<@graph/at_most(g, $most)>> THEN COLLECT {
  <<@graph/membership(g)>>
  RETURN [<<@graph/key(m)>>, id(m), <<@graph/weight(r)>>]
} END AS memberships
