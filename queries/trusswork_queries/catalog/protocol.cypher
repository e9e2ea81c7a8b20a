CALL truss.internal.protocol() YIELD protocol
RETURN protocol
