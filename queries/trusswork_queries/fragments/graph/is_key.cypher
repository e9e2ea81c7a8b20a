// A whole float is that integer, as it is to Cypher's equality.
(%1 IS :: INTEGER NOT NULL | STRING NOT NULL
  OR CASE WHEN %1 IS :: FLOAT NOT NULL THEN %1 = floor(%1) AND abs(%1) < 9223372036854775808.0 ELSE false END)
