// A property as a condition. What is no boolean counts as null.
CASE <<x>> WHEN true THEN true WHEN false THEN false END
