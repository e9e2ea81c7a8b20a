// The loop keeps the entry from those who delete every node that has no relationship.
CREATE (c:_TrussIndex)-[:_TRUSS_ANCHOR]->(c)
SET c = $entry, c.createdAt = datetime(), c.leaseUntil = timestamp() + $leaseMillis, c.origin = elementId(c)
RETURN <<@entry_fields>> AS entry
