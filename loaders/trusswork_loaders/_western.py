"""Whether bytes are plainly text of Western Windows (cp1252).

Nearly any bytes decode in that code page. But text in another one then has letters and signs in places where
no Western European language puts them, and one such place is enough for doubt.
"""

import re

_SIGNS_OF_OTHER_ENCODINGS = {
    "no text": r"[\0\ufffdƒ\u02c6\u02dc†‡‰¤¦¨¬¯\u00b8]",
    "another alphabet": r"[À-ÿ]{4}|(?<![A-Za-zÀ-ÿ])[À-ÿ]{2,}(?![A-Za-zÀ-ÿ])",
    "a letter that is no word": r"(?<![A-Za-zÀ-ÿ])(?![àáéèåöøÀÁÉÈÅÖØ\xd7])[À-ÿ](?![A-Za-zÀ-ÿ])",
    "East Asian": r"[^\0-\x7f\xa0]{2}(?<![À-ÿ]{2})[^\0-\x7f\xa0]",
    "UTF-8": r"[ÂÃ][^\0-\x7fÀ-ÿ]",
    "Mac or DOS": r"(?<=[a-z])(?:[À-ÖØ-ÞŠŽŒŸ\u2018\u201a„]|[\u2013\u2014•…”](?=[a-z]))|(?<![A-Za-z])\u201a",
    "Polish": r"[¢-©±-³¶¹º¼-¾](?=[a-zß-ÿ])|(?<=[A-Za-z])[¡-£±¹¿]|(?<=[a-z]{2})³|œ(?![uil])|ñ(?![aeiouyà-ú])",
    "Turkish, or else Icelandic": r"[ðýþÐÝÞ]",
    "Czech": r"[ìù](?=[a-zß-ÿ])|ø[áí]|[áí]ø|[Èè](?=[aeioukáí])",
    "Croatian": r"(?<=i)[æè]\b",
    "Hungarian": r"õ(?!e)",
    "Romanian": r"ã(?=[b-df-hj-np-rt-z])",
}
_DOUBT = re.compile("(?=[^\\x01-\\x7f])(?:" + "|".join(_SIGNS_OF_OTHER_ENCODINGS.values()) + ")")
_CONTEXT = 4


def is_western(before: bytes, chunk: bytes, after: bytes) -> bool:
    """Whether a chunk reads as Western European text, given the chunks around it."""
    if chunk.isascii():
        return True
    before = before[-_CONTEXT:]
    doubt = _DOUBT.search((before + chunk + after[:_CONTEXT]).decode("cp1252", "replace"), len(before))
    return doubt is None or doubt.start() >= len(before) + len(chunk)
