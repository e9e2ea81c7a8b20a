<<@graph/is_key(%1.<<key>>)>>
