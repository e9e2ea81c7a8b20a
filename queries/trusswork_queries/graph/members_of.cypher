// The memberships of each group of one tie that has at most `$most` members. The groups in `$former` are read even
// if they have stopped counting as groups.
UNWIND $ids AS id
MATCH (g) WHERE id(g) = id
WITH id, g, <<@graph/group_term(g)>> AS term WHERE term > 0 OR id IN $former
RETURN id, term, CASE WHEN <<@graph/at_most(g, $most)>> THEN COLLECT {
  <<@graph/membership(g)>>
  RETURN [<<@graph/key(m)>>, id(m), <<@graph/weight(r)>>]
} END AS memberships
