// Members whose caption is the text, or else holds it. The likeliest first.
MATCH (n<<labels>>) WHERE <<@graph/member(n)>>
WITH n LIMIT $scanned
WITH n, toStringOrNull(n[$caption]) AS caption
WHERE CASE WHEN $exactly THEN caption = $text ELSE toLower(caption) CONTAINS toLower($text) END AND <<@graph/has_key(n)>>
WITH <<@graph/key(n)>> AS key, caption
ORDER BY toLower(caption) STARTS WITH toLower($text) DESC, size(caption), caption, key LIMIT $most
RETURN collect([key, caption]) AS found
