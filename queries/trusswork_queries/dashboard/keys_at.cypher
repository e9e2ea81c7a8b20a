// The key of the member that has this number.
MATCH (n) WHERE id(n) = $number AND <<@graph/member(n)>> AND <<@graph/passes(n)>>
RETURN collect(<<@graph/key(n)>>) AS keys
