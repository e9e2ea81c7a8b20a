"""The definition of an index: what a user asks for, checked, and the form in which the catalog keeps it."""

import hashlib
import json
import numbers
import secrets
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from trusswork._base.errors import InvalidArgumentError
from trusswork._index.projection import DEFAULT_MAX_GROUP
from trusswork_queries import quoted

OWN_PREFIX = "_Truss"
ANY = "*"
# What an index keeps in Neo4j: trussness properties, records and forests; the properties alone; or neither.
STORES = ALL, TRUSSNESS, NOTHING = "all", "trussness", "none"

_MOST_NAMES = 100
_LARGEST_GROUP = 1_000_000


class Default(str):
    """An option's usual value, where the caller gave none. Another is chosen if this one does not suit."""


DEFAULT_KEY = Default("id")
DEFAULT_PROPERTY = Default("trussness")


def checked_name(value: Any, what: str) -> str:
    """A name that can go into Cypher, and is not one of the index's own."""
    try:
        quoted(value)
    except ValueError as error:
        raise InvalidArgumentError(f"{what} {error}, not {value!r:.80}.") from None
    if value.casefold().startswith(OWN_PREFIX.casefold()):
        raise InvalidArgumentError(
            f"{what} must not begin with {OWN_PREFIX!r}, which marks the index's own data."
        )
    return str(value)


def digest(*names: str) -> str:
    return hashlib.sha256("\0".join(names).encode()).hexdigest()[:10]


def new_id(name: str) -> str:
    """Names what one build stores. It begins alike for one name, so that leftovers can be told apart."""
    return digest(name) + secrets.token_hex(3)


@dataclass(frozen=True)
class Definition:
    """Which part of the database an index covers. docs/graphs.md says what each option means."""

    name: str
    id: str
    labels: tuple[str, ...]  # none: any
    types: tuple[str, ...]  # none: any
    key: str | None  # None: the element id
    attributes: tuple[str, ...]
    property: str
    through: tuple[str, ...] = ()
    max_group: int = DEFAULT_MAX_GROUP
    weight: str | None = None
    min_weight: float | None = None
    caption: tuple[str, ...] = ()  # none: one is chosen where names are shown
    store: str = ALL

    @classmethod
    def checked(
        cls,
        name: str,
        label: Any,
        relationship: Any,
        key: str | None = None,
        attributes: Any = None,
        property: str | None = None,
        through: Any = None,
        max_group: Any = None,
        weight: str | None = None,
        min_weight: Any = None,
        caption: Any = None,
        store: str | None = None,
    ) -> "Definition":
        """Under a new id. A `key` or `property` that is not given stays a `Default`."""
        if max_group is not None and through is None:
            raise InvalidArgumentError("maxGroup (max_group) limits the groups of through. Give that too.")
        definition = cls(
            name=checked_name(name, "The graph's name"),
            id=new_id(name),
            labels=() if label == ANY else _checked_names(label, "label"),
            types=() if relationship == ANY else _checked_names(relationship, "relationship"),
            key=_given_name(key, DEFAULT_KEY, "key"),
            attributes=_checked_names(attributes, "An attribute's name", optional=True),
            property=_given_name(property, DEFAULT_PROPERTY, "property"),
            through=() if through is None else _checked_names(through, "through"),
            max_group=checked_max_group(max_group),
            weight=None if weight is None else checked_name(weight, "weight"),
            min_weight=checked_min_weight(min_weight),
            caption=() if caption is None else _checked_names(caption, "caption"),
            store=_checked_store(store),
        )
        if through == ANY:
            raise InvalidArgumentError("through names the groups' labels, and cannot be '*'.")
        if definition.weight == definition.property:
            raise InvalidArgumentError(
                f"The trussness would overwrite the weight {weight!r}. Name another property."
            )
        return definition

    @classmethod
    def parse(cls, node: Mapping[str, Any]) -> "Definition":
        """From a catalog entry of any format. A `KeyError` names what is missing there, or of the wrong type."""

        def field(name: str, kind: Any) -> Any:
            if not isinstance(node.get(name), kind):
                raise KeyError(name)
            return tuple(node[name]) if kind is list else node.get(name)

        common = {name: field(name, str) for name in ("name", "id", "property")}
        common["attributes"] = field("attributes", list)
        if node["format"] == 1:
            return cls(
                labels=(field("label", str),),
                types=(field("relationship", str),),
                key=field("key", str),
                **common,
            )
        return cls(
            **common,
            **{name: field(name, list) for name in ("labels", "types", "through")},
            **{name: field(name, str | None) for name in ("key", "weight")},
            caption=_checked_names(node.get("caption"), "caption", optional=True),
            max_group=field("maxGroup", int),
            min_weight=field("minWeight", float | None),
            store=field("store", str | None) or ALL,
        )

    def fields(self) -> dict[str, Any]:
        """The properties of its catalog entry."""
        return self.options() | {
            "name": self.name,
            "id": self.id,
            "labels": list(self.labels),
            "types": list(self.types),
            "through": list(self.through),
            "maxGroup": self.max_group,
            "store": self.store,
            "label": "|".join(self.labels) or ANY,
            "relationship": "|".join(self.types) or ANY,
            "definition": json.dumps(self.options()),
        }

    def options(self) -> dict[str, Any]:
        """The map with which `truss.index.create` makes this index."""

        def spelled(names: tuple[str, ...]) -> str | list[str]:
            return ANY if not names else names[0] if len(names) == 1 and names[0] != ANY else list(names)

        options: dict[str, Any] = {
            "label": spelled(self.labels),
            "relationship": spelled(self.types),
            "key": self.key,
        }
        if self.through:
            options |= {"through": spelled(self.through), "maxGroup": self.max_group}
        caption = spelled(self.caption) if self.caption else None
        more = {"weight": self.weight, "minWeight": self.min_weight, "caption": caption}
        more["store"] = None if self.store == ALL else self.store
        given = {name: value for name, value in (options | more).items() if value is not None}
        return given | {"attributes": list(self.attributes), "property": self.property}

    def staged(self) -> "Definition":
        """The definition under which a load writes, until its graph is complete."""
        members, groups = staging_labels(self.id)
        through = (groups,) if self.through else ()
        return replace(self, name=f"{self.name} (loading)", labels=(members,), through=through)

    def shares_labels(self, other: "Definition") -> bool:
        return not (self.labels and other.labels and set(self.labels).isdisjoint(other.labels))

    def shares_types(self, other: "Definition") -> bool:
        return not (self.types and other.types and set(self.types).isdisjoint(other.types))

    @cached_property
    def node_properties(self) -> tuple[str, ...]:
        """Those that the index reads."""
        return tuple(name for name in (self.key, *self.caption, *self.attributes) if name is not None)

    @cached_property
    def node_labels(self) -> tuple[str, ...]:
        """Those that the index reads."""
        return self.labels + self.through

    def reads_property(self, name: str, holder: "Definition") -> bool:
        """Whether it may read this property on the members of `holder`."""
        return name in self.node_properties and self.shares_labels(holder)

    @cached_property
    def has_records(self) -> bool:
        return self.store == ALL

    @cached_property
    def has_trussness(self) -> bool:
        """Whether it writes its `property` on the user's relationships."""
        return self.store != NOTHING

    @cached_property
    def weighted(self) -> bool:
        return bool(self.weight or self.min_weight is not None or self.through)

    @cached_property
    def simple(self) -> bool:
        """Whether it is one label and one type, with no weights: what format 1 could hold."""
        return len(self.labels) == len(self.types) == 1 and not self.weighted

    @cached_property
    def own_label(self) -> str:
        return own_label(self.id)

    @cached_property
    def journal_label(self) -> str:
        return journal_label(self.id)

    @cached_property
    def names(self) -> dict[str, str | tuple[str, ...]]:
        """What fills the ``<<places>>`` of a statement. `label` and `type` are for making nodes and edges."""
        return {
            "labels": self.labels,
            "types": self.types,
            "groups": self.through,
            "label": (*self.labels, ANY)[0],
            "type": (*self.types, ANY)[0],
            "key": self.key or DEFAULT_KEY,
            "weight": self.weight or (),
            "property": self.property,
            "own": self.own_label,
            "journal": self.journal_label,
        }

    @cached_property
    def variants(self) -> tuple[str, ...]:
        """Which of the fragments in ``fragments/graph/`` its statements use."""
        chosen = {"any_label": not self.labels, "keyless": self.key is None, "weight": self.weight}
        return tuple(name for name, on in chosen.items() if on)


def own_label(index_id: str) -> str:
    return f"_TrussNode_{index_id}"


def journal_label(index_id: str) -> str:
    return f"_TrussChange_{index_id}"


def staging_labels(index_id: str) -> tuple[str, str]:
    """What the members and the groups of a load are labelled until its graph is complete."""
    return f"_TrussLoad_{index_id}", f"_TrussLoadGroup_{index_id}"


def checked_max_group(value: Any) -> int:
    if value is None:
        return DEFAULT_MAX_GROUP
    if not (_is_number(value) and 2 <= value <= _LARGEST_GROUP and value == int(value)):
        raise InvalidArgumentError(
            f"maxGroup (max_group) must be a whole number from 2 to {_LARGEST_GROUP:,}, not {value!r:.80}."
        )
    return int(value)


def checked_min_weight(value: Any) -> float | None:
    if value is not None and not (_is_number(value) and 0 <= value < 1e308):
        raise InvalidArgumentError(f"minWeight (min_weight) must be a number from 0 up, not {value!r:.80}.")
    return None if value is None else float(value)


def _checked_store(value: Any) -> str:
    if value is not None and value not in STORES:
        raise InvalidArgumentError(f"store must be 'all', 'trussness' or 'none', not {value!r:.80}.")
    return ALL if value is None else str(value)


def _is_number(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def _given_name(value: Any, default: Default, what: str) -> str:
    return default if value is None or value is default else checked_name(value, what)


def _checked_names(value: Any, what: str, *, optional: bool = False) -> tuple[str, ...]:
    """One name, or a list of them."""
    many = isinstance(value, Iterable) and not isinstance(value, str | Mapping)
    names = list(value) if many else [] if value is None and optional else [value]
    if not optional and not 0 < len(names) <= _MOST_NAMES:
        raise InvalidArgumentError(
            f"{what} must be a name or a list of 1 to {_MOST_NAMES}, not {value!r:.80}."
        )
    return tuple(dict.fromkeys(checked_name(name, what) for name in names))
