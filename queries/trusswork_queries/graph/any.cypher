// It stops at the first that it finds.
RETURN EXISTS {
  <<@graph/holder>>
  WITH x WHERE <<condition(x)>>
  RETURN x
} AS found
