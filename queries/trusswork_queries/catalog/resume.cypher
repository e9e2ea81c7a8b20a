CALL truss.internal.resume($id)
