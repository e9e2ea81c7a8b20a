// The summaries that the nodes of these communities hold, and whether each community has changed since.
MATCH (c:<<marker>>) WHERE c.id IN $ids AND c.summary IS :: STRING NOT NULL
RETURN c.id AS id, left(c.summary, $length) AS text, coalesce(c.summaryVersion <> c.version, false) AS stale
