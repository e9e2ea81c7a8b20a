<<@entry>>
SET c.leaseUntil = coalesce(c.leaseUntil, 0)
WITH c WHERE $force OR c.leaseUntil <= timestamp() OR c.leaseOwner = $owner
SET c.leaseOwner = $owner, c.leaseToken = $token, c.leaseUntil = timestamp() + $leaseMillis,
  c.term = coalesce(c.term, 0) + 1
RETURN <<@entry_fields>> AS entry
