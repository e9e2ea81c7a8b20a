CASE WHEN <<condition>> THEN <<weight>> ELSE 0.0 END
