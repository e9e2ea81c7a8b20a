// A key that the user did not choose. A node that lacks it, or shares it, goes by its element id.
CASE WHEN <<@graph/is_key(%1.<<key>>)>> AND NOT <<repeats(%1)>> THEN %1.<<key>> ELSE elementId(%1) END
