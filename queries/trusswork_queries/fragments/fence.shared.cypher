// Several of the holder's transactions may pass at once. They do not write the catalog entry, and whoever takes the
// lease waits until all have ended.
<<@entry>>
CALL truss.internal.holdLease(c, $token) YIELD held
WITH c WHERE held
