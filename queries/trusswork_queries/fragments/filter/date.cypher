date(<<x>>)
