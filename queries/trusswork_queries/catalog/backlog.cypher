// The journal's entries, and of those the ones that no checkpoint covers yet.
MATCH (j:<<journal>>) WHERE j.id IS NOT NULL
WITH j, CASE WHEN j.covered IS NULL THEN j END AS new
WITH count(j) AS backlog, min(j.at) AS oldest, count(new) AS uncovered, min(new.at) AS oldestUncovered
RETURN backlog, coalesce(timestamp() - oldest, 0) / 1000.0 AS seconds,
       uncovered, coalesce(timestamp() - oldestUncovered, 0) / 1000.0 AS uncoveredSeconds, timestamp() AS now
