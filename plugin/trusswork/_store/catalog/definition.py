"""The definition of an index: what a user asks for, checked, and the form in which the catalog keeps it."""

import hashlib
import json
import secrets
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from trusswork._base.errors import InvalidArgumentError, did_you_mean
from trusswork._base.keys import Key, is_key
from trusswork._store.catalog.filters import Filter, labels_of, properties_of
from trusswork._store.catalog.names import ANY as ANY
from trusswork._store.catalog.names import OWN_PREFIX as OWN_PREFIX
from trusswork._store.catalog.names import checked_name as checked_name
from trusswork._store.catalog.names import checked_names, distinct, is_number, spelled
from trusswork._store.catalog.tie import OPTIONS as TIE_OPTIONS
from trusswork._store.catalog.tie import Tie, checked_ties
from trusswork._store.catalog.tie import checked_max_group as checked_max_group
from trusswork_queries import Code

# What an index keeps in Neo4j: trussness properties, records and forests; the properties alone; or neither.
STORES = ALL, TRUSSNESS, NOTHING = "all", "trussness", "none"

# The options of an index as Cypher spells them, and as Python does.
OPTIONS = TIE_OPTIONS | {
    **{name: name for name in ("label", "key", "attributes", "property", "caption", "store", "ties")},
    "minWeight": "min_weight",
    "nodeFilter": "node_filter",
    "edgeFilter": "edge_filter",
}


class Default(str):
    """An option's usual value, where the caller gave none. Another is chosen if this one does not suit."""


DEFAULT_KEY = Default("id")
DEFAULT_PROPERTY = Default("trussness")


def digest(*names: str) -> str:
    return hashlib.sha256("\0".join(names).encode()).hexdigest()[:10]


def new_id(name: str) -> str:
    """A new index id. Ids for one name share a prefix, by which the leftovers of an earlier index are found."""
    return digest(name) + secrets.token_hex(3)


@dataclass(frozen=True)
class Definition:
    """Which part of the database an index covers. docs/graphs.md says what each option means."""

    name: str
    id: str
    labels: tuple[str, ...]  # none: any
    ties: tuple[Tie, ...]  # the named ones in the order of their names, or one without a name
    key: str | None  # None: the element id
    attributes: tuple[str, ...]
    property: str
    min_weight: float | None = None
    caption: tuple[str, ...] = ()  # none: one is chosen where names are shown
    store: str = ALL
    node_filter: Filter | None = None
    edge_filter: Filter | None = None
    guessed: bool = False  # Trusswork chose the key. See `graph/guessed_key.py`
    repeated: tuple[Key, ...] = ()  # the values of a guessed key that several nodes have, in key order

    @classmethod
    def checked(
        cls,
        name: str,
        label: Any,
        relationship: Any = None,
        key: str | None = None,
        attributes: Any = None,
        property: str | None = None,
        through: Any = None,
        max_group: Any = None,
        weight: Any = None,
        min_weight: Any = None,
        caption: Any = None,
        store: str | None = None,
        *,
        node_filter: Any = None,
        edge_filter: Any = None,
        ties: Any = None,
        **short_form: Any,
    ) -> "Definition":
        """Validate the options, and return a definition with a new id.

        A `key` or `property` that is not given stays a `Default`.

        An index without `ties` takes the options of its one tie directly, which is the `short_form`.
        """
        short_form |= {
            "relationship": relationship,
            "through": through,
            "max_group": max_group,
            "weight": weight,
        }
        all_ties = _checked_ties(ties, short_form)
        definition = cls(
            name=checked_name(name, "The graph's name"),
            id=new_id(name),
            labels=() if label == ANY else checked_names(label, "label"),
            ties=all_ties,
            key=_given_name(key, DEFAULT_KEY, "key"),
            attributes=checked_names(attributes, "An attribute's name", optional=True),
            property=_given_name(property, DEFAULT_PROPERTY, "property"),
            min_weight=checked_min_weight(min_weight),
            caption=() if caption is None else checked_names(caption, "caption"),
            store=_checked_store(store),
            node_filter=Filter.checked("nodeFilter", node_filter),
            edge_filter=Filter.checked("edgeFilter", edge_filter, _names_of(all_ties)),
        )
        if definition.has_trussness and definition.property in definition.relationship_properties:
            what = (
                "the weight" if any(tie.weight == definition.property for tie in all_ties) else "the filter's"
            )
            raise InvalidArgumentError(
                f"The trussness would overwrite {what} {str(definition.property)!r}. Name another property."
            )
        return definition

    @classmethod
    def parse(cls, node: Mapping[str, Any]) -> "Definition":
        """From a catalog entry of any format. A `KeyError` names what is missing there, or of the wrong type."""

        def field(name: str, kind: Any) -> Any:
            if not isinstance(node.get(name), kind):
                raise KeyError(name)
            return tuple(node[name]) if kind is list else node.get(name)

        def condition(name: str, ties: tuple[str, ...] = ()) -> Filter | None:
            try:
                return Filter.checked(name, node.get(name), ties)
            except InvalidArgumentError:
                raise KeyError(name) from None

        common = {name: field(name, str) for name in ("name", "id", "property")}
        common["attributes"] = field("attributes", list)
        if node["format"] == 1:
            only = Tie(None, (field("relationship", str),))
            return cls(labels=(field("label", str),), ties=(only,), key=field("key", str), **common)
        if (named := field("ties", str | None)) is not None:
            try:
                ties = checked_ties(json.loads(named))
            except (ValueError, InvalidArgumentError):
                raise KeyError("ties") from None
        else:
            only = Tie(
                name=None,
                types=field("types", list),
                through=field("through", list),
                max_group=field("maxGroup", int),
                weight=field("weight", str | None),
                group_weight=field("groupWeight", str | None),
                relationship_filter=condition("relationshipFilter"),
                group_filter=condition("groupFilter"),
                factor=field("factor", float | None),
            )
            ties = (only,)
        return cls(
            **common,
            labels=field("labels", list),
            ties=ties,
            key=field("key", str | None),
            caption=checked_names(node.get("caption"), "caption", optional=True),
            min_weight=field("minWeight", float | None),
            store=field("store", str | None) or ALL,
            node_filter=condition("nodeFilter"),
            edge_filter=condition("edgeFilter", _names_of(ties)),
            guessed=bool(field("keyGuessed", bool | None)),
            repeated=_parsed_keys(field("repeatedKeys", str | None) or "[]"),
        )

    def fields(self) -> dict[str, Any]:
        """The properties of its catalog entry. A property that does not apply is None."""
        options, group_filters = self.options(), [tie.group_filter for tie in self.ties]
        # The bridge evaluates no filter. It journals a change to any of these names.
        read = {
            "memberProperties": properties_of(self.node_filter, self.edge_filter),
            "memberLabels": labels_of(self.node_filter, self.edge_filter),
            "groupProperties": self.group_properties,
            "groupLabels": labels_of(*group_filters),
            "relationshipProperties": tuple(set(self.relationship_properties) - {self.weight}),
        }
        return (
            {name: options.get(name) for name in OPTIONS}
            | {name: sorted(names) or None for name, names in read.items()}
            | {
                "name": self.name,
                "id": self.id,
                "labels": list(self.labels),
                "types": list(self.types),
                "through": list(self.through),
                "maxGroup": self.max_group,
                "ties": json.dumps(options["ties"]) if self.tie_names else None,
                "store": self.store,
                "keyGuessed": self.guessed or None,
                "repeatedKeys": json.dumps(self.repeated) if self.repeated else None,
                "label": "|".join(self.labels) or ANY,
                "relationship": "|".join(self.types) or ANY,
                "definition": json.dumps(options),
            }
        )

    def options(self) -> dict[str, Any]:
        """The map with which `truss.index.create` makes this index."""
        named = {tie.name: tie.options() for tie in self.ties}
        options = {
            "label": spelled(self.labels),
            "nodeFilter": self.node_filter and self.node_filter.text,
            **({"ties": named} if self.tie_names else named[None]),
            "edgeFilter": self.edge_filter and self.edge_filter.text,
            "minWeight": self.min_weight,
            "key": self.key,
            "caption": spelled(self.caption) if self.caption else None,
            "store": None if self.store == ALL else self.store,
            "attributes": list(self.attributes),
            "property": self.property,
        }
        return {name: value for name, value in options.items() if value is not None}

    def altered(self, changes: Mapping[str, Any]) -> "Definition":
        """With some options changed, which are spelled as in Python. None takes an option away."""
        for name in changes.keys() - OPTIONS.values():
            hint = did_you_mean(name, OPTIONS.values())
            raise InvalidArgumentError(f"An index has no option {name!r:.80}.{hint}")
        if changes.get("key", self.key) != self.key:
            raise InvalidArgumentError("The key cannot be altered. Drop the index, and create it again.")
        options = {OPTIONS[name]: value for name, value in self.options().items()}
        if changes.get("ties") is not None:  # they take the place of the one tie
            options |= dict.fromkeys(TIE_OPTIONS.values())
        if changes.get("through", ANY) is None:  # `options` lists maxGroup even if it was never given
            options["max_group"] = None
        new = Definition.checked(self.name, **options | dict(changes))
        return replace(new, id=self.id, key=self.key, guessed=self.guessed, repeated=self.repeated)

    def has_labels_of(self, other: "Definition") -> bool:
        """Whether each node with a label of the other's members has one of this one's."""
        return not self.labels or bool(other.labels and set(other.labels) <= set(self.labels))

    def staged(self) -> "Definition":
        """The definition under which a load writes, until its graph is complete."""
        members, groups = staging_labels(self.id)
        ties = tuple(replace(tie, through=(groups,) if tie.through else ()) for tie in self.ties)
        return replace(self, name=f"{self.name} (loading)", labels=(members,), ties=ties)

    def shares_labels(self, other: "Definition") -> bool:
        return not (self.labels and other.labels and set(self.labels).isdisjoint(other.labels))

    def shares_types(self, other: "Definition") -> bool:
        return not (self.types and other.types and set(self.types).isdisjoint(other.types))

    # Over all of its ties

    @cached_property
    def tie_names(self) -> tuple[str, ...]:
        return _names_of(self.ties)

    @cached_property
    def each_tie(self) -> tuple["Definition", ...]:
        """For each tie, the definition of that tie alone. Statements about groups take one of these."""
        return tuple(replace(self, ties=(tie,), edge_filter=None, min_weight=None) for tie in self.ties)

    @cached_property
    def types(self) -> tuple[str, ...]:
        """The relationship types of all the ties. An empty tuple means any type."""
        return distinct(*(tie.types for tie in self.ties)) if all(tie.types for tie in self.ties) else ()

    @cached_property
    def through(self) -> tuple[str, ...]:
        return distinct(*(tie.through for tie in self.ties))

    @cached_property
    def max_group(self) -> int:
        return max(tie.max_group for tie in self.ties if tie.through or not self.through)

    @cached_property
    def weight(self) -> str | None:
        """The weight property of an index that has one tie."""
        return self.ties[0].weight if len(self.ties) == 1 else None

    @cached_property
    def filters(self) -> tuple[Filter, ...]:
        of_ties = (each for tie in self.ties for each in (tie.relationship_filter, tie.group_filter))
        return tuple(each for each in (self.node_filter, *of_ties, self.edge_filter) if each)

    # What it reads

    @cached_property
    def node_properties(self) -> tuple[str, ...]:
        """The properties that the index reads on members."""
        filtered = properties_of(self.node_filter, self.edge_filter)
        return distinct([self.key], self.caption, self.attributes, filtered)

    @cached_property
    def group_properties(self) -> tuple[str, ...]:
        filtered = properties_of(*(tie.group_filter for tie in self.ties))
        return distinct((tie.group_weight for tie in self.ties), filtered)

    @cached_property
    def relationship_properties(self) -> tuple[str, ...]:
        filtered = properties_of(*(tie.relationship_filter for tie in self.ties))
        return distinct((tie.weight for tie in self.ties), filtered)

    @cached_property
    def node_labels(self) -> tuple[str, ...]:
        """The labels that the index reads on members and groups."""
        filtered = labels_of(self.node_filter, self.edge_filter, *(tie.group_filter for tie in self.ties))
        return distinct(self.labels, self.through, filtered)

    def reads_property(self, name: str, holder: "Definition") -> bool:
        """Whether it may read this property on the members of `holder`."""
        are_groups = not holder.labels or not set(holder.labels).isdisjoint(self.through)
        return (name in self.node_properties and self.shares_labels(holder)) or (
            name in self.group_properties and are_groups
        )

    # What kind of index it is

    @cached_property
    def has_element_ids(self) -> bool:
        """Whether a member's key may be its element id."""
        return self.key is None or self.guessed

    @cached_property
    def required_key(self) -> str | None:
        """The property without which a node is no member."""
        return None if self.guessed else self.key

    @cached_property
    def has_records(self) -> bool:
        return self.store == ALL

    @cached_property
    def has_trussness(self) -> bool:
        """Whether it writes its `property` on the user's relationships."""
        return self.store != NOTHING

    @cached_property
    def weighted(self) -> bool:
        weighs = any(tie.name or tie.weight or tie.through or tie.factor for tie in self.ties)
        return weighs or self.min_weight is not None

    @cached_property
    def simple(self) -> bool:
        """Whether it is one label and one type, with no weights or filters: what format 1 could hold."""
        return len(self.labels) == len(self.types) == 1 and not (self.weighted or self.filters)

    # For statements

    @cached_property
    def own_label(self) -> str:
        return own_label(self.id)

    @cached_property
    def journal_label(self) -> str:
        return journal_label(self.id)

    @cached_property
    def names(self) -> dict[str, str | tuple[str, ...] | Code]:
        """What fills the ``<<places>>`` of a statement. `label` and `type` are for making nodes and edges."""
        weights = [self._weight_in(tie) for tie in self.ties]
        listed = Code.joined(", ", weights, "[]")
        return {
            "labels": self.labels,
            "types": self.types,
            "groups": self.through,
            "label": (*self.labels, ANY)[0],
            "type": (*self.types, ANY)[0],
            "key": self.key or DEFAULT_KEY,
            "repeats": self._repeats(),
            "property": self.property,
            "own": self.own_label,
            "journal": self.journal_label,
            "node_filter": self.node_filter.code if self.node_filter else Code("true"),
            "edge_filter": self.edge_filter.code if self.edge_filter else Code("true"),
            "group_term": self.ties[0].group_term,
            "weight": weights[0] if len(weights) == 1 else Code.of("graph/heaviest", weights=listed),
            "weights": listed,
            "weight_columns": Code.joined(", ", [Code.of("graph/column", of=each) for each in weights], "[]"),
        }

    def _repeats(self) -> Code:
        """Whether a node has one of the `repeated` values."""
        if not self.repeated:
            return Code("false")
        values = Code("$literals.repeated", (("repeated", self.repeated),))
        return Code.of("graph/repeats", holder=Code.variable(0), key=str(self.key), values=values)

    def _weight_in(self, tie: Tie) -> Code:
        """The weight in this tie of a relationship whose type may belong to any of the ties."""
        if tie.types in ((), self.types):
            return tie.relationship_weight
        typed = Code.of("graph/typed", holder=Code.variable(0), types=tie.types)
        return Code.of("graph/only_if", condition=typed, weight=tie.relationship_weight)

    @cached_property
    def variants(self) -> tuple[str, ...]:
        """Which of the fragments in ``fragments/graph/`` its statements use."""
        chosen = {"any_label": not self.labels, "keyless": self.key is None, "guessed": self.guessed}
        return tuple(name for name, on in chosen.items() if on)


def own_label(index_id: str) -> str:
    return f"_TrussNode_{index_id}"


def journal_label(index_id: str) -> str:
    return f"_TrussChange_{index_id}"


def staging_labels(index_id: str) -> tuple[str, str]:
    """What the members and the groups of a load are labelled until its graph is complete."""
    return f"_TrussLoad_{index_id}", f"_TrussLoadGroup_{index_id}"


def _checked_ties(ties: Any, short_form: dict[str, Any]) -> tuple[Tie, ...]:
    given = [name for name, option in TIE_OPTIONS.items() if short_form.get(option) is not None]
    if ties is not None and given:
        raise InvalidArgumentError(f"An index with ties takes {given[0]} inside a tie, and not beside ties.")
    if ties is None and "relationship" not in given:
        raise InvalidArgumentError("An index needs the option relationship, or ties.")
    return (Tie.checked(None, **short_form),) if ties is None else checked_ties(ties)


def _parsed_keys(text: str) -> tuple[Key, ...]:
    with suppress(ValueError):
        if isinstance(keys := json.loads(text), list) and all(map(is_key, keys)):
            return tuple(keys)
    raise KeyError("repeatedKeys")


def _names_of(ties: tuple[Tie, ...]) -> tuple[str, ...]:
    return distinct(tie.name for tie in ties)


def checked_min_weight(value: Any) -> float | None:
    if value is not None and not (is_number(value) and 0 <= value < 1e308):
        raise InvalidArgumentError(f"minWeight (min_weight) must be a number from 0 up, not {value!r:.80}.")
    return None if value is None else float(value)


def _checked_store(value: Any) -> str:
    if value is not None and value not in STORES:
        raise InvalidArgumentError(f"store must be 'all', 'trussness' or 'none', not {value!r:.80}.")
    return ALL if value is None else str(value)


def _given_name(value: Any, default: Default, what: str) -> str:
    return default if value is None or value is default else checked_name(value, what)
