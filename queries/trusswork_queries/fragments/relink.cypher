// Leaves `n` with one link to a community node: to the one whose number is `row[2]`, or with none if that is null.
// It ends with a row, and `locked`, for each node whose links were wrong.
OPTIONAL MATCH (target:<<marker>>) WHERE id(target) = row[2]
WITH row, n, target, [(n)-[r:<<link>>]->(:<<marker>>) | r] AS links
WITH row, n, links, target, head([r IN links WHERE endNode(r) = target]) AS kept
WITH row, n, [r IN links WHERE kept IS NULL OR r <> kept] AS wrong,
  CASE WHEN kept IS NULL AND target IS NOT NULL THEN [target] ELSE [] END AS missing
WHERE wrong <> [] OR missing <> []
WITH row, n, wrong, missing, [n] + missing + wrong + [r IN wrong | endNode(r)] AS wanted
<<@try_lock_links>>
FOREACH (r IN CASE WHEN locked THEN wrong ELSE [] END | DELETE r)
FOREACH (target IN CASE WHEN locked THEN missing ELSE [] END | CREATE (n)-[:<<link>>]->(target))
