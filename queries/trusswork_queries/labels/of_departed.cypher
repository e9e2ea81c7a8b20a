UNWIND $departed AS id
MATCH (n) WHERE elementId(n) = id
RETURN collect([id, labels(n), keys(n)]) AS found
