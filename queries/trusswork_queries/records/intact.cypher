// Whether there are as many records as there should be, and whether this version is still the stored one.
CALL () { MATCH (n:<<own>>) RETURN count(n) AS nodes }
<<@entry>>
RETURN nodes = c.nodes OR c.writing AS counted, c.version = $version AND NOT c.writing AS current
