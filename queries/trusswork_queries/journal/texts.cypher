MATCH (j:<<journal>>) WHERE j.id IN $ids
RETURN j.id AS id, j.change AS text
