// The self-loop protects the entry from clean-ups that delete every node without a relationship.
CREATE (c:_TrussIndex)-[:_TRUSS_ANCHOR]->(c)
// The time is text, because neo4j-graphrag cannot extract the schema of a database that holds a zoned datetime.
SET c = $entry, c.createdAt = toString(datetime()), c.leaseUntil = timestamp() + $leaseMillis, c.origin = elementId(c)
RETURN <<@entry_fields>> AS entry
