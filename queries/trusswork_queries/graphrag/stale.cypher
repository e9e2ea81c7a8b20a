// The communities that have no summary of their present version, the deepest level first.
MATCH (c:<<community>>) WHERE c.size > 0 AND c.level IS NOT NULL AND NOT <<@graphrag/summarised(c)>>
RETURN elementId(c) AS node, c.id AS id, c.level AS level, c.size AS size, c.version AS version
ORDER BY level DESC, id
