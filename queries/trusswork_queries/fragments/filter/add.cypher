[<<@filter/operands>> | CASE
  WHEN <<@filter/integers>> THEN <<@filter/exact(+)>>
  WHEN <<@filter/numbers>> OR _o.x IS :: STRING | LIST<ANY> OR _o.y IS :: STRING | LIST<ANY>
    OR <<@filter/moved(_o.x, _o.y)>> OR <<@filter/moved(_o.y, _o.x)>> THEN _o.x + _o.y
END][0]
