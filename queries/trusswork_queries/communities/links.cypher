// For each member: its key, its number, and the numbers of the community nodes that it is linked to.
UNWIND $ids AS id
MATCH (n) WHERE id(n) = id AND <<@graph/indexed(n)>>
RETURN collect([<<@graph/key(n)>>, id, [(n)-[:<<link>>]->(c:<<marker>>) | id(c)]]) AS found
