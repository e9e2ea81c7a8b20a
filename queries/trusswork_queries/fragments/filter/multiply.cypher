[<<@filter/operands>> | CASE
  WHEN <<@filter/integers>> THEN <<@filter/exact(*)>>
  WHEN <<@filter/numbers>> OR <<@filter/scaled(_o.x, _o.y)>> OR <<@filter/scaled(_o.y, _o.x)>> THEN _o.x * _o.y
END][0]
