// The scan stops at the first match.
RETURN EXISTS {
  <<@graph/holder>>
  WITH x WHERE <<condition(x)>>
  RETURN x
} AS found
