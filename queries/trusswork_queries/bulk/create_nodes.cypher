<<@fence>>
CALL truss.internal.createNodes($batch) YIELD ids
RETURN ids
