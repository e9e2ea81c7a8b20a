RETURN <<value>> IS NOT NULL AS valid
