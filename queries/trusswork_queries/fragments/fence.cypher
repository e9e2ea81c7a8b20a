// Goes on only for the holder of the lease, who keeps the catalog entry locked until it commits.
// Whatever it published before has by now been applied whole, so readers may trust it.
<<@entry>>
SET c.leaseUntil = c.leaseUntil + 0
WITH c WHERE c.leaseToken = $token
SET c.leaseUntil = timestamp() + $leaseMillis, c.readable = c.version
WITH c
