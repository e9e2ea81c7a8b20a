// The communities of one level, and those of a coarser level that are not divided.
MATCH (c:<<community>>)
WHERE c.size > 0 AND (c.level = $level OR c.level < $level AND NOT EXISTS { (c)<-[:PARENT_COMMUNITY]-(:<<community>>) })
WITH c, c.summary IS :: STRING NOT NULL AS hasSummary ORDER BY c.size DESC, c.id
RETURN collect(CASE WHEN hasSummary THEN elementId(c) END) AS summarised, count(CASE WHEN NOT hasSummary THEN 1 END) AS others
