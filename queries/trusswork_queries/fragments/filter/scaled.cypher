// Whether %1 is a duration, and %2 a number by which it can be multiplied without an overflow.
CASE WHEN %1 IS :: DURATION AND %2 IS :: INTEGER | FLOAT THEN -1e9 <= %2 <= 1e9 END
