UNWIND $ids AS id
MATCH (n) WHERE id(n) = id AND <<@graph/indexed(n)>>
WITH id, n, <<@graph/marks(n)>> AS marks WHERE marks <> []
RETURN collect([<<@graph/key(n)>>, id, marks]) AS found
