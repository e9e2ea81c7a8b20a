_o.x IS :: INTEGER AND _o.y IS :: INTEGER
