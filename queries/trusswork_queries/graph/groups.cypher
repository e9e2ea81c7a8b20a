// The groups of one tie that pass its filter, with their terms. The degree is -1 for a group with too many members.
// It is the number of memberships if that is asked for `$exactly`, and else may be more.
UNWIND $ids AS id
MATCH (g) WHERE id(g) = id
WITH id, g, <<@graph/group_term(g)>> AS term WHERE term <> 0
RETURN collect(id) AS ids, collect(term) AS terms, collect(CASE
  WHEN term < 0 THEN 0
  WHEN NOT <<@graph/at_most(g, $most)>> THEN -1
  WHEN $exactly THEN COUNT { <<@graph/membership(g)>> }
  ELSE COUNT { (g)-[<<types>>]-() }
END) AS degrees
