// The members of each group of one tie. With more than `$most` relationships, its memberships stand for them.
UNWIND $ids AS id
MATCH (g) WHERE id(g) = id
RETURN id, CASE WHEN COUNT { (g)-[<<types>>]-() } > $most THEN COUNT { <<@graph/membership(g)>> } ELSE COUNT {
  <<@graph/membership(g)>>
  RETURN DISTINCT <<@graph/key(m)>>
} END AS members
