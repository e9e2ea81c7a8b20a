// Among these nodes, the groups of one tie that are too large, and those whose weight cannot be used.
UNWIND $ids AS id
MATCH (g) WHERE id(g) = id
WITH id, g, <<@graph/group_term(g)>> AS term WHERE term <> 0
RETURN collect(CASE WHEN term < 0 THEN null WHEN NOT <<@graph/at_most(g, $most)>> THEN id END) AS large,
       collect(CASE WHEN term < 0 THEN id END) AS unweighable
