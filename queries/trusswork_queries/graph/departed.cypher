// Nodes that left the graph with no journal entry to say so. A record still has their number, and they have kept
// either the label or the key: with neither, the number may be a stranger's by now.
UNWIND $ids AS id
MATCH (record) WHERE id(record) = id AND record:<<own>> AND record.ids IS :: LIST<INTEGER> NOT NULL
UNWIND record.ids AS former
MATCH (n) WHERE id(n) = former
WITH n, record WHERE NOT <<@graph/indexed(n)>> AND (<<@graph/member(n)>> OR <<@graph/key(n)>> = record.key)
RETURN collect(elementId(n)) AS ids
