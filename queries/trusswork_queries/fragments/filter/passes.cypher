// Only true passes.
coalesce(<<x>>, false)
