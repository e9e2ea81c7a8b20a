UNWIND $departed AS id
MATCH (n) WHERE elementId(n) = id
RETURN collect([id, <<@graph/marks(n)>>]) AS found
