c {.*, leased: c.leaseUntil > timestamp(), elementId: elementId(c)}
