// Like the fence, but takes no lock, so that a load can write its graph and its index side by side.
// Only for nodes under a load's own label, which nothing reads until the load has passed the fence again.
<<@entry>> AND c.leaseToken = $token
