// The memberships of each group that has at most `$most` members. A `$former` group has lost its label.
UNWIND $ids AS id
MATCH (g) WHERE id(g) = id AND (g<<groups>> OR id IN $former)
RETURN id, g<<groups>> AS labelled, CASE WHEN <<@graph/at_most(g, $most)>> THEN COLLECT {
  <<@graph/membership(g)>>
  RETURN [<<@graph/key(m)>>, id(m), <<@graph/weight(r)>>]
} END AS memberships
