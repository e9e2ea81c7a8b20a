// Takes no lock, so that a load can write its graph and its index side by side even without the bridge.
// Only for nodes under a load's own label, which nothing reads until the load has passed the real fence again.
<<@entry>> AND c.leaseToken = $token
