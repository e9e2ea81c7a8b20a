// Deletes the nodes left behind by an index whose catalog entry is gone. Locked nodes are skipped.
MATCH (n:<<label>>)
WITH n LIMIT $batch
WITH n, [n] + [(n)--(other) | other] AS wanted
<<@try_lock>>
WITH n WHERE locked
DETACH DELETE n
RETURN count(*) AS deleted
