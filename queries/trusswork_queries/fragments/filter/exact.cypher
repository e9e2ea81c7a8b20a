// Two integers, if the result of the operator %1 is safely below 2^63.
CASE WHEN abs(toFloat(_o.x) %1 _o.y) < 9.22337203685477e18 THEN _o.x %1 _o.y END
