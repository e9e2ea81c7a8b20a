<<@graph/holder>>
WITH x LIMIT $sample
UNWIND keys(x) AS name
RETURN collect(DISTINCT name) AS names
