// A community to be summarised. There is no row if it has changed again, or one inside it is not summarised yet.
MATCH (c:<<community>>) WHERE elementId(c) = $node AND c.id = $id AND c.version = $version
WITH c, COLLECT { MATCH (c)<-[:PARENT_COMMUNITY]-(child:<<community>>) RETURN child ORDER BY child.size DESC, child.id } AS children
WHERE all(child IN children WHERE <<@graphrag/summarised(child)>>)
RETURN [child IN children | child.summary] AS summaries,
  COUNT { MATCH <<@graphrag/members(c, n)>> RETURN DISTINCT <<@graph/key(n)>> } AS linked,
  // The last of each row is the child that holds the member, or else the community itself.
  COLLECT {
    MATCH path = <<@graphrag/members(c, n)>>
    RETURN [<<@graph/key(n)>>, id(n), elementId(n), elementId(CASE length(path) WHEN 1 THEN c ELSE nodes(path)[1] END)]
    ORDER BY COUNT { (n)--() } DESC, id(n) LIMIT $most
  } AS members
