// The present keys of the members with these element ids.
UNWIND $nodes AS node
MATCH (n) WHERE elementId(n) = node AND <<@graph/indexed(n)>>
RETURN collect([node, <<@graph/key(n)>>]) AS found
