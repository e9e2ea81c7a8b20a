CALL truss.internal.writeForests($delta, [n IN ends | id(n)])
