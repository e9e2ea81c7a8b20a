// The members that each entry node stands for: itself if it is one, and else those that it mentions.
UNWIND $entries AS wanted
MATCH (entry) WHERE elementId(entry) = wanted
RETURN wanted AS entry, CASE WHEN <<@graph/indexed(entry)>> THEN [[<<@graph/key(entry)>>, id(entry)]] ELSE COLLECT {
  MATCH (n)-[:<<mention>>]-(entry) WHERE <<@graph/indexed(n)>> AND coalesce(<<@graphrag/passes(n)>>, true)
  WITH DISTINCT n
  RETURN [<<@graph/key(n)>>, id(n)] ORDER BY <<@graph/key(n)>> LIMIT $most
} END AS nodes
