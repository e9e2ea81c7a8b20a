<<@fence>>
CREATE (p:_TrussPartition)-[:_TRUSS_ANCHOR]->(p)
SET p = $node, p.index = $id
RETURN true AS done
