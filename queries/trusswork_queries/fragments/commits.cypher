CALL truss.internal.commits() YIELD stamp, inFlight, applying
