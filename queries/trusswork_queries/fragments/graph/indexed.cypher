// Whether a node is a member with a valid key.
(<<@graph/member(%1)>> AND <<@graph/has_key(%1)>>)
