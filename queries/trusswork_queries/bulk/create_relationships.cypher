<<@fence>>
CALL truss.internal.createRelationships($batch) YIELD done
RETURN done
