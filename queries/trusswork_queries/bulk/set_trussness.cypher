<<@fence>>
UNWIND $batch.ends AS id
MATCH (n) WHERE id(n) = id AND <<@graph/indexed(n)>>
WITH count(n) AS members WHERE members = size($batch.ends)
CALL truss.internal.setTrussness($batch) YIELD done
RETURN done
