"""Escaping users' text for display, and the notice about compiling that several programs show."""

import re

COMPILING = "Compiling the kernels. This happens once, and takes a minute or two."


def plain(text: object) -> str:
    """With control characters spelled out, so that a name cannot steer the terminal."""
    return re.sub(
        r"[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]",
        lambda match: ascii(match[0])[1:-1],
        str(text),
    )
