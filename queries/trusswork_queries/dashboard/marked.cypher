// The members with a label, or with a value in a property. If no value is given, any but false, 0 and '' counts.
MATCH (n<<marks>>) WHERE <<@graph/indexed(n)>> AND CASE
  WHEN $name IS NULL THEN true
  WHEN $value IS NULL THEN n[$name] IS NOT NULL AND NOT n[$name] IN [false, 0, '']
  ELSE any(item IN [] + n[$name] WHERE toStringOrNull(item) = $value)
END
RETURN collect(<<@graph/key(n)>>) AS keys
