datetime(<<x>>)
