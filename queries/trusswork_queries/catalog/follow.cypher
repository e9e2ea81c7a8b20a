CALL truss.internal.follow() YIELD protocol
RETURN protocol
