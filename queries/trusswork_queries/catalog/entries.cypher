MATCH (c:_TrussIndex) WHERE c.name IS NOT NULL
RETURN collect(<<@entry_fields>>) AS entries
