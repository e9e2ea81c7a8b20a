collect(CASE WHEN $weighed THEN <<of>> END)
