// Whether %1 is a time or a duration, and %2 a duration by which it can be moved.
%1 IS :: DATE | ZONED DATETIME | LOCAL DATETIME | ZONED TIME | LOCAL TIME | DURATION AND %2 IS :: DURATION
