// For those of these element ids that are members: the value of a property, and the communities they are linked to.
UNWIND $keys AS key
MATCH (n) WHERE elementId(n) = key AND <<@graph/indexed(n)>>
RETURN collect([key, n[$target], [(n)-[:<<link>>]->(c:<<marker>>) | c.id]]) AS found
