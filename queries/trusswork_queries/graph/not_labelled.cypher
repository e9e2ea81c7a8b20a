// The members among these nodes that have none of the `$labels`.
UNWIND $ids AS id
MATCH (n) WHERE id(n) = id AND <<@graph/indexed(n)>> AND none(label IN labels(n) WHERE label IN $labels)
RETURN collect(elementId(n)) AS nodes
