UNWIND $ids AS id
MATCH (n) WHERE id(n) = id AND <<@graph/indexed(n)>>
RETURN collect([<<@graph/key(n)>>, id, labels(n), keys(n)]) AS found
