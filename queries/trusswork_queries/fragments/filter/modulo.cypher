[<<@filter/operands>> | CASE WHEN <<@filter/numbers>> AND NOT (<<@filter/integers>> AND _o.y = 0) THEN _o.x % _o.y END][0]
