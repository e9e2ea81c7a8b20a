"""Whether the cells of an attribute column are lists, such as `db;graphs`, or text that has a `;` in it."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

from .._values import missing_words
from .headers import is_number, words


def split_lists(name: str, texts: Sequence[str], delimiter: str | None) -> list[list[str] | None] | None:
    """The items of each cell, or `None` unless the column as a whole is one of lists."""
    blanks = missing_words(texts)
    cells = Counter(text for text in texts if text not in blanks)
    if all(cell[0] == "[" for cell in cells):
        return None
    # Where commas do not part the cells, `1,5` is a number.
    are_numbers = delimiter != "," and all(map(is_number, cells))
    for separators in (";|", ",")[: 2 - are_numbers]:
        items = {
            cell: [item for part in re.split(f"[{separators}]", cell) if (item := part.strip())]
            for cell in cells
        }
        if _are_lists(name, cells, items, separators):
            return [items.get(text) or None for text in texts]
    return None


def _are_lists(name: str, cells: Counter[str], items: dict[str, list[str]], separators: str) -> bool:
    parted = [cell for cell in cells if any(separator in cell for separator in separators)]
    if not parted:
        return False
    places: dict[str, list[bool]] = defaultdict(list)
    for listed in items.values():
        for at, item in enumerate(listed):
            places[item].append(at == 0)
    recurring = {item for cell in parted for item in items[cell] if len(places[item]) > 1}
    is_plural = any(re.search(r"[^sui]s$|^list$", word) for word in words(name)[-1:])
    if separators == ",":
        # In `Salem, OR` and `Bend, OR` each part keeps its place, which the items of a list do not.
        moving = sum(len(set(places[item])) > 1 for item in recurring)
        is_brief = all(len(item.split()) <= 4 for item in places)
        return (is_plural and is_brief) or (4 * moving >= len(recurring) > 0 and len(parted) > 1)
    share = sum(cells[cell] for cell in parted) / cells.total()
    return (
        is_plural
        or share >= 0.5
        or (len(parted) > 1 and share >= 0.2)
        or (bool(recurring) and (len(parted) > 1 or share >= 0.2))
    )
