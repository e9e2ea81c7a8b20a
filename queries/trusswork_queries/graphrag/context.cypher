// What there is to say about a community. Lists, such as embeddings, are never sent.
UNWIND $nodes AS node
MATCH (n) WHERE id(n) = node[1] AND <<@graph/keyed(n, node[0])>> AND <<@graphrag/visible(n)>>
WITH collect(n) AS members
RETURN
  [n IN members | [<<@graph/key(n)>>, labels(n), <<@scalars(n)>>]] AS members,
  COLLECT {
    UNWIND members AS a
    MATCH (a)-[r]->(b) WHERE b IN members AND coalesce(<<@graphrag/passes(r)>>, true)
    RETURN [<<@graph/key(a)>>, type(r), <<@scalars(r)>>, <<@graph/key(b)>>]
    ORDER BY $parts[elementId(a)] = $parts[elementId(b)], id(r) LIMIT $relationships
  } AS relationships,
  // The entry nodes come first, and then the chunks that mention the most members.
  COLLECT {
    UNWIND members AS n
    MATCH (n)-[:<<mention>>]-(chunk) WHERE chunk[$text] IS :: STRING NOT NULL AND <<@graphrag/passes(chunk)>>
    WITH chunk, count(DISTINCT n) AS mentions
    RETURN left(chunk[$text], $characters)
    ORDER BY [place IN range(0, size($entries) - 1) WHERE $entries[place] = elementId(chunk)][0], mentions DESC, id(chunk)
    LIMIT $chunks
  } AS texts
