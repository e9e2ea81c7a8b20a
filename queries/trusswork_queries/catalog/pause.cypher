CALL truss.internal.pause($id, $millis) YIELD paused
RETURN paused
