CALL truss.internal.replant($delta, [n IN ends | id(n)])
