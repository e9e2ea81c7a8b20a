// Goes on only for the holder of the lease, who keeps the catalog entry locked until it commits.
// The holder's earlier commits have been fully applied by then, so their version is marked as readable.
<<@entry>>
SET c.leaseUntil = c.leaseUntil + 0
WITH c WHERE c.leaseToken = $token
SET c.leaseUntil = timestamp() + $leaseMillis, c.readable = c.version
WITH c
