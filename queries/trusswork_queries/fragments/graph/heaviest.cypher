reduce(_most = 0.0, _each IN <<weights>> | CASE WHEN _each > _most THEN _each ELSE _most END)
