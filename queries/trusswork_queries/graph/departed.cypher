// Nodes that left the graph with no journal entry to say so. A record still has such a node's number. The node must
// have kept either the label or the key. If it has neither, Neo4j may have reused the number for another node.
UNWIND $ids AS id
MATCH (record) WHERE id(record) = id AND record:<<own>> AND record.ids IS :: LIST<INTEGER> NOT NULL
UNWIND record.ids AS former
MATCH (n) WHERE id(n) = former
WITH n, record WHERE NOT <<@graph/indexed(n)>> AND (<<@graph/member(n)>> OR <<@graph/key(n)>> = record.key)
RETURN collect(elementId(n)) AS ids
