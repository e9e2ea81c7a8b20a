// The keys of the members that an entry node stands for: itself if it is one, and else those that it mentions.
MATCH (entry) WHERE elementId(entry) = $entry
WITH entry, <<@graph/indexed(entry)>> AS isMember
UNWIND CASE WHEN isMember THEN [entry] ELSE COLLECT {
  MATCH (n)-[:<<mention>>]-(entry) WHERE <<@graph/indexed(n)>> RETURN DISTINCT n
} END AS n
RETURN <<@graph/key(n)>> AS key ORDER BY key LIMIT $most
