[<<@filter/operands>> | CASE WHEN <<@filter/numbers>> THEN _o.x ^ _o.y END][0]
