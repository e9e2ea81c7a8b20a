// Divides the rows `%1` into those that one transaction can delete, and the `rest`. A transaction holds the text of
// each journal entry that it deletes, so it takes about two million characters of those.
WITH %1, coalesce(size(toStringOrNull(%1.change)), 0) AS characters ORDER BY characters DESC
WITH collect(%1) AS sorted, 1 + 2000000 / (1 + coalesce(max(characters), 0)) AS most
WITH sorted[..most] AS nodes, sorted[most..] AS rest
