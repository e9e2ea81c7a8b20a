// With a filter, every node that passes is compared. Filtering the index's best few could leave none.
MATCH (node<<labels>>) WHERE <<@graphrag/passes(node)>> AND size(node[$property]) = size($query)
WITH node, CASE toLower($similarity)
  WHEN 'euclidean' THEN vector.similarity.euclidean(node[$property], $query)
  ELSE CASE WHEN any(number IN node[$property] WHERE number <> 0) THEN vector.similarity.cosine(node[$property], $query) END
END AS score
WHERE score IS NOT NULL
RETURN elementId(node) AS entry, score ORDER BY score DESC, entry LIMIT $most
