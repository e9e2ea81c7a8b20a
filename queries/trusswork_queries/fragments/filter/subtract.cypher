[<<@filter/operands>> | CASE
  WHEN <<@filter/integers>> THEN <<@filter/exact(-)>>
  WHEN <<@filter/numbers>> OR <<@filter/moved(_o.x, _o.y)>> THEN _o.x - _o.y
END][0]
