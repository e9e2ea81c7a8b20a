// The index is approximate, and looks only as widely as it is asked to: asked for one, it often misses the best.
CALL db.index.vector.queryNodes($index, $most + 50, $query) YIELD node, score
RETURN elementId(node) AS entry, score ORDER BY score DESC LIMIT $most
