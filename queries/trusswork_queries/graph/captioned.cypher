// Members whose caption is the text, or else holds each of its words. The likeliest first.
MATCH (n<<labels>>) WHERE <<@graph/member(n)>>
WITH n LIMIT $scanned
WITH n, [part IN [name IN $caption | toStringOrNull(n[name])] WHERE part <> ''] AS parts
WITH n, reduce(joined = head(parts), part IN tail(parts) | joined + ' ' + part) AS caption
WHERE caption IS NOT NULL AND <<@graph/has_key(n)>> AND <<@graph/passes(n)>> AND CASE WHEN $exactly THEN caption = $text
  ELSE all(word IN split(toLower($text), ' ') WHERE toLower(caption) CONTAINS word) END
WITH <<@graph/key(n)>> AS key, caption
ORDER BY toLower(caption) STARTS WITH toLower($text) DESC, size(caption), caption, key LIMIT $most
RETURN collect(key) AS keys
