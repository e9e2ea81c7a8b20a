// Whether the relationship `r` between `a` and `b` would tie a member, but for its weight.
any(_weight IN <<weights(r)>> WHERE _weight < 0) AND a <> b AND any(_ends IN [[a, b], [b, a]] WHERE
  all(_n IN _ends[..1] WHERE <<@graph/indexed(_n)>> AND <<@graph/passes(_n)>>) AND
  all(_n IN _ends[1..] WHERE <<@graph/indexed(_n)>> AND <<@graph/passes(_n)>> OR any(_label IN labels(_n) WHERE _label IN $through)))
