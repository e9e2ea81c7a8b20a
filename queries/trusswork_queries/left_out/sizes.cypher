// The number of members of each group of one tie. If a group has more than `$most` relationships, its memberships
// are counted instead.
UNWIND $ids AS id
MATCH (g) WHERE id(g) = id
RETURN id, CASE WHEN COUNT { (g)-[<<types>>]-() } > $most THEN COUNT { <<@graph/membership(g)>> } ELSE COUNT {
  <<@graph/membership(g)>>
  RETURN DISTINCT <<@graph/key(m)>>
} END AS members
