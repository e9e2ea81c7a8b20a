MATCH (j:<<journal>>) WHERE j.id IS NOT NULL
RETURN count(j) AS backlog, coalesce(timestamp() - min(j.at), 0) / 1000.0 AS seconds
