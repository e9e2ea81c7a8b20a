"""What the names of columns say: that a row is a header, which two are the ends, and which cannot be."""

import re
from collections.abc import Sequence
from itertools import product

from .._errors import LoadError, choices

Columns = tuple[str | int, str | int]
"""The user's choice of the two end columns, each by name or by position from 0."""

Pair = tuple[int, int]


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


_SOURCES = _set("source src from start origin sender tail citing parent")
_TARGETS = _set("target tgt dst dest destination to end receiver recipient head cited child")
# The words in which the names of two ends differ, as in `home_team, away_team` or `gene1, gene2`.
_ROLES = [
    *product(_SOURCES | _set("orig originator send"), _TARGETS | _set("trg beneficiary receive sink")),
    *product(["follower"], _set("followee followed following leader")),
    *product(["user"], _set("friend follower follows following contact")),
    *product(["home"], _set("away visitor")),
    *product(["caller"], _set("callee called receiver")),
    *product(_set("tf regulator"), _set("target regulated")),
    *(
        tuple(pair.split("/"))
        for pair in _set(
            "ego/alter subject/object bait/prey winner/loser buyer/seller payer/payee lender/borrower "
            "exporter/importer reporter/partner predator/prey ligand/receptor pre/post white/black "
            "departure/arrival dep/arr pickup/dropoff mentor/mentee team/opponent left/right first/second "
            "row/col row/column one/two 1/2 0/1 a/b u/v i/j x/y n/m s/o s/t h/t"
        )
    ),
]
_PARTNERS = {role: sorted(other for one, other in _ROLES if one == role) for role, _ in _ROLES}
_FILLERS = re.compile(r"node|vertex|id$|name$|key$|label$")
_IDENTIFIERS = _set("id ids key no nr number index idx row rowid uuid unnamed 0")
_NOUNS = re.compile(
    r"(?:node|vertex|id|key|name|label|person|user|member|friend|follower|followee|followed|following|contact"
    r"|neighbou?r|author|coauthor|paper|actor|character|gene|protein|employee|manager|customer|account|item"
    r"|ego|alter|left|right|first|second|group|community|cluster|class)+s?"
)
# Other words for a column of nodes. Some are also names of nodes, so they are weaker evidence than `_NOUNS`.
_KINDS = _set(
    "actress advisor affiliation airport artist article bank board book city club colleague committee company "
    "compound country department director disease donor drug entity event film firm hashtag hero host "
    "influencer institution interactor investor keyword mention mirna movie organisation organization owner "
    "page participant pathway patient plant player pollinator product project referrer respondent retweeter "
    "school species speaker station student supervisor supplier tag teacher term topic website word "
    "boss worker staff leader partner spouse sibling relative peer nominee nominator kinase substrate "
    "von nach quelle ziel origen destino cible"
) | {word for pair in _ROLES for word in pair if len(word) > 1}
_MEASURES = _set(
    "weight weights count counts score value amount total date datetime time timestamp ts year month day hour "
    "week season round duration distance dist length rating sign tie strength freq frequency lat latitude "
    "lon lng longitude cost price quantity qty age probability confidence correlation pvalue capacity layer"
)
_RELATIONS = _set("type relation relationship rel predicate interaction kind verb edge link directed")
_SUPERIORS = _set("parent manager boss supervisor reports mentor advisor referrer referred")
_NUMBER = re.compile(r"[-+]?(?:[0-9]+(?:[.,][0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[0-9]+|[^\W\d_]+")
_CYPHER = re.compile(
    r"[a-z]\w{0,11}\.(?:id|name|title|key|\w+(?:Id|_id|Name|_name))|(?:id|elementId|type)\(\w+\)"
)


def fold(name: str) -> str:
    """A column's name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", name.casefold())


def words(name: str) -> list[str]:
    """The first words of a column's name in lower case, however they are joined."""
    return [word.lower() for word in _WORD.findall(name[:80])]


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def is_noun(cell: str) -> bool:
    """Whether a cell is one of the words that people put above a column of nodes or of groups."""
    return _NOUNS.fullmatch(fold(cell[:80])) is not None


def is_cypher(name: str) -> bool:
    """Whether a name is what Neo4j calls a column that has no alias, such as `n.name`."""
    return _CYPHER.fullmatch(name) is not None


def names_nodes(name: str) -> bool:
    """Whether a name is made of words for a kind of node, such as `Movie` or `student_id`."""
    rest = [word for word in words(name) if word not in _IDENTIFIERS]
    return bool(rest) and all(is_noun(word) or {word, word.removesuffix("s")} & _KINDS for word in rest)


def names_measure(name: str) -> bool:
    found = [word for word in words(name) if len(word) > 1 and not word.isdigit()]
    return bool(found) and (found[-1] in _MEASURES or found[0] in ("num", "number", "amount", "date", "is"))


def names_relation(name: str) -> bool:
    found = {word for word in words(name) if len(word) > 1} - {"id", "name", "label", "of"}
    return bool(found) and found <= _RELATIONS


def names_row(name: str) -> bool:
    """Whether a name could stand above the ids of the rows themselves: `id` or `trip_id`, but not `user_id`."""
    found = words(name)
    return not found or (found[-1] in _IDENTIFIERS and not names_nodes(name))


def names_superior(name: str) -> bool:
    """Whether a column's name suggests a reference to another row of the same table, as `manager_id` does."""
    return not _SUPERIORS.isdisjoint(words(name))


def named_ends(names: Sequence[str]) -> Pair | None:
    """The positions of columns called source and target, from and to, or the like."""
    bare = [_FILLERS.sub("", fold(name)) for name in names]
    # A table may have both `start, end` (of a period) and `source, target`: the plainest names win.
    for sources, targets in (({"source"}, {"target"}), ({"from"}, {"to"}), (_SOURCES, _TARGETS)):
        first = next((position for position, word in enumerate(bare) if word in sources), None)
        second = next((position for position, word in enumerate(bare) if word in targets), None)
        if first is not None and second is not None:
            return first, second
    return None


def paired_columns(names: Sequence[str]) -> list[Pair]:
    """The pairs of columns whose names differ only in a role, from left to right. `a1, a2, a3` has no pair."""
    for ignored in ((), ("id", "name")):
        roles: dict[tuple[str, str], int] = {}
        for position, name in enumerate(names):
            found = [] if is_number(name) else [word for word in words(name) if word not in ignored]
            for at, word in enumerate(found):
                roles.setdefault(("".join(found[:at] + found[at + 1 :]), word), position)
            if len(found) == 1 and is_noun(found[0][:-1]):  # `nodea, nodeb`
                roles.setdefault((found[0][:-1], found[0][-1]), position)
        pairs = {
            (position, roles[stem, partner])
            for (stem, role), position in roles.items()
            for partner in _PARTNERS.get(role, ())
            if roles.get((stem, partner), position) != position and (stem, "3") not in roles
        }
        if pairs:
            return sorted(pairs, key=sorted)
    return []


def find_column(names: Sequence[str], wanted: str) -> int | None:
    """The position of the column with this name, or else with this name in another case."""
    if wanted in names:
        return names.index(wanted)
    folded = fold(wanted)
    return next((at for at, name in enumerate(names) if fold(name) == folded != ""), None)


def given_ends(table: str, names: Sequence[str], columns: Columns) -> Pair:
    """The positions of the columns that the user has named."""
    source, target = (_position(table, names, column) for column in columns)
    if source == target:
        raise LoadError(f"columns names the same column twice: {columns}")
    return source, target


def _position(table: str, names: Sequence[str], column: str | int) -> int:
    if isinstance(column, int):
        if not 0 <= column < len(names):
            raise LoadError(f"{table} has no column {column}: its {len(names)} columns count from 0")
        return column
    position = find_column(names, column)
    if position is None:
        raise LoadError(f"{table} has no column {column!r}. {choices(column, names)}")
    return position
