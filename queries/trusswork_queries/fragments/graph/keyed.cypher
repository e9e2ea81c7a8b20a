// Whether a node is a member with this key. The lists keep the planner from seeking a unique index of the user's,
// which in a writing statement takes a lock and waits for it.
(<<@graph/member(%1)>> AND [<<@graph/key(%1)>>] = [%2])
