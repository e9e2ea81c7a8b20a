// Locks all of `wanted` at once, or yields false. A writer that never waits cannot be part of a deadlock.
CALL truss.internal.tryLock(wanted) YIELD locked
