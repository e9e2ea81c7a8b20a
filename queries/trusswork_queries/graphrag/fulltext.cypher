CALL db.index.fulltext.queryNodes($index, $query, {limit: $most}) YIELD node, score
RETURN elementId(node) AS entry, score
