// The members that have a label, which counts as the value true.
MATCH (n:<<target>>) WHERE <<@graph/member(n)>>
RETURN collect(id(n)) AS ids, collect(true) AS values
