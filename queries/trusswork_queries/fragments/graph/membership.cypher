// The relationships `r` that make `m` a member of this group.
MATCH (%1)-[r<<types>>]-(m) WHERE m <> %1 AND <<@graph/indexed(m)>> AND <<@graph/passes(m)>> AND <<@graph/weight(r)>> > 0
