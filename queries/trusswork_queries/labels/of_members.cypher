UNWIND $ids AS id
MATCH (n) WHERE id(n) = id AND <<@graph/indexed(n)>>
WITH n, <<@graph/marks(n)>> AS marks WHERE marks <> []
RETURN collect([<<@graph/key(n)>>, marks]) AS found
