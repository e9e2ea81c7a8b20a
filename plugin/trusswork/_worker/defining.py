"""The options of `truss.index.create` and `truss.index.alter`."""

from collections.abc import Mapping
from typing import Any

from trusswork._base.errors import InvalidArgumentError
from trusswork._searches.description import Option, camel_case, check_options
from trusswork._store.catalog.definition import DEFAULT_KEY, DEFAULT_PROPERTY

# Each tie takes these. An index without `ties` takes them directly, for its one tie.
TIE = (
    Option("relationship", list, None, "The relationships' type, a list of types, or '*'."),
    Option("through", list, None, "The label of the groups that tie members, or a list."),
    Option("max_group", int, None, "A group with more members ties no one.", least=2),
    Option("weight", str, None, "The relationship property that holds a weight."),
    Option("group_weight", str, None, "The property of a group that it adds to the weight of each pair."),
    Option("relationship_filter", str, None, "A condition on r. A relationship that fails it ties no one."),
    Option("group_filter", str, None, "A condition on g. A group that fails it ties no one."),
    Option("factor", float, None, "The tie's value is multiplied by this, or else by 1.", 0, 1e308),
)
CREATE = (
    Option("label", list, None, "The members' label, a list of labels, or '*'."),
    Option("node_filter", str, None, "A condition on n. A node that fails it is no member."),
    *TIE,
    Option("ties", dict, None, "Several kinds of tie, each with a name and options of its own."),
    Option(
        "edge_filter",
        str,
        None,
        "A condition on the members a and b and the ties' names, which an edge meets.",
    ),
    Option("min_weight", float, None, "Pairs that weigh less are no edge.", 0, 1e308),
    Option("key", str, DEFAULT_KEY, "The property that tells the members apart."),
    Option("attributes", list, None, "The properties that are the members' attributes."),
    Option("property", str, DEFAULT_PROPERTY, "The relationship property that gets the trussness."),
    Option("caption", list, None, "The properties by which people know a member, joined by a space."),
    Option("store", str, None, "What Neo4j keeps of the index: 'all', 'trussness' or 'none'."),
    Option(
        "overwrite", bool, False, "Whether to take over the property where relationships have it already."
    ),
)
DROP = (Option("fail_if_missing", bool, True, "Whether it is an error if there is no such index."),)

# The definition checks these as they were given: '*' is any name, and ['*'] is the literal name "*".
_AS_GIVEN = ("label", "relationship", "through", "ties", "key")


def given_options(given: Mapping[str, Any], procedure: str) -> dict[str, Any]:
    """The options of `CREATE` that are given, checked, under their Python names."""
    checked = check_options(CREATE, {**given, "ties": None}, procedure, camel=True)
    return {
        name: given[camel_case(name)] if name in _AS_GIVEN else value
        for name, value in checked.items()
        if camel_case(name) in given
    }


def create_options(given: Mapping[str, Any]) -> dict[str, Any]:
    options = given_options(given, "truss.index.create")
    if options.get("label") is None:
        raise InvalidArgumentError("truss.index.create needs the option label.")
    if options.get("relationship") is None and options.get("ties") is None:
        raise InvalidArgumentError("truss.index.create needs the option relationship, or ties.")
    return options
