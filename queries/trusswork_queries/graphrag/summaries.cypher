// The first of the candidates that have a summary. A summary may repeat anything that its community holds or once
// held, so under a filter it must be current, and the filter must leave out nothing of the community.
UNWIND range(0, size($candidates) - 1) AS place
WITH place, $candidates[place] AS node ORDER BY place
CALL (node) {
  MATCH (c:<<community>>) WHERE elementId(c) = node AND c.summary IS :: STRING NOT NULL
  WITH c WHERE CASE WHEN $filtered THEN <<@graphrag/summarised(c)>> AND NOT EXISTS {
    MATCH <<@graphrag/members(c, n)>>
    WHERE NOT <<@graphrag/visible(n)>>
      OR EXISTS { (n)-[:<<mention>>]-(chunk) WHERE NOT coalesce(<<@graphrag/passes(chunk)>>, false) }
      OR EXISTS { (n)-[r]->() WHERE NOT <<@graphrag/passes(r)>> }
  } ELSE true END
  RETURN c
}
// A summary that was stored by other means has no version, and is taken as it is.
RETURN node, {
  community: c.id, level: c.level, size: c.size, text: c.summary, current: coalesce(c.summaryVersion = c.version, true)
} AS summary
ORDER BY place LIMIT $most
