// Of two runs at once, the one that read the older version does not replace the other's summary.
MATCH (c:<<community>>) WHERE elementId(c) = $node AND c.id = $id
  AND NOT (<<@graphrag/summarised(c)>> AND c.version <> $version)
SET c.summary = $summary, c.summaryVersion = $version
RETURN true AS stored
