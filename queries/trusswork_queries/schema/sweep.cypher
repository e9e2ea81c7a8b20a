// What an index whose catalog entry is gone has left, as far as no one holds it.
MATCH (n:<<label>>)
WITH n LIMIT $batch
WITH n, [n] + [(n)--(other) | other] AS wanted
<<@try_lock>>
WITH n WHERE locked
DETACH DELETE n
RETURN count(*) AS deleted
