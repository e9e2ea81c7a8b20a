// The degree of each group that is small enough to tie its members, and -1 for the others.
UNWIND $ids AS id
MATCH (g) WHERE id(g) = id AND g<<groups>>
RETURN collect(id) AS ids,
       collect(CASE WHEN <<@graph/at_most(g, $most)>> THEN COUNT { (g)-[<<types>>]-() } ELSE -1 END) AS degrees
