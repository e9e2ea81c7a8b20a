// Like `try_lock`, for making and deleting relationships between the nodes among `wanted`.
CALL truss.internal.tryLockLinks(wanted) YIELD locked
