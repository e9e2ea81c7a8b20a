[<<@filter/operands>> | CASE
  WHEN _o.y IS :: INTEGER AND _o.y = 0 THEN null
  WHEN <<@filter/numbers>> OR _o.x IS :: DURATION AND (_o.y >= 1e-9 OR _o.y <= -1e-9) THEN _o.x / _o.y
END][0]
