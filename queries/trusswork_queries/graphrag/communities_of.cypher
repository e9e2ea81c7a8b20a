UNWIND $ids AS number
MATCH (n) WHERE id(n) = number
RETURN number, COLLECT {
  MATCH (n)-[:<<link>>]->(:<<community>>)-[:PARENT_COMMUNITY*0..]->(c:<<community>>) RETURN DISTINCT [elementId(c), c.level]
} AS communities
