"""The flags that define an index, which `index` and `alter` share."""

import argparse
import json
from functools import partial
from typing import Any

from trusswork._cli import flags

OPTIONS = (
    *("label", "node_filter", "relationship", "relationship_filter", "weight", "through", "group_filter"),
    *("group_weight", "max_group", "factor", "ties", "edge_filter", "min_weight"),
    *("caption", "attributes", "property", "store"),
)


def add_arguments(parser: argparse.ArgumentParser, *, label_required: bool) -> None:
    add, text = parser.add_argument, flags.text
    name, condition = partial(add, type=text, metavar="NAME"), partial(add, type=text, metavar="FILTER")
    several = partial(name, action="append")
    several("--label", required=label_required, help="the members' label, or '*'; repeat it for several")
    condition("--node-filter", help="a condition on n that each member meets")
    several("--relationship", help="the relationships' type, or '*'; repeat it for several")
    condition("--relationship-filter", help="a condition on r that a relationship must meet to count")
    name("--weight", help="the relationship property that holds a weight")
    several("--through", help="the label of groups that tie members; repeat it for several")
    condition("--group-filter", help="a condition on g that a group must meet to count")
    name("--group-weight", help="the property of a group that holds its weight")
    add("--factor", type=float, help="what the tie's value is multiplied by (default: 1)")
    add("--ties", type=_json, metavar="JSON", help="named ties, in place of --relationship and its options")
    condition("--edge-filter", help="a condition on the members a and b and the ties that each edge meets")
    flags.add_limits(parser)
    several("--caption", help="a property by which to show and find nodes; repeat it to join several")
    name("--attributes", nargs="+", help="the node properties that are attributes")
    add("--property", type=text, help="the property that gets the trussness (default: trussness)")
    add("--store", type=text, help="what Neo4j keeps of the index: all (the default), trussness or none")
    add("--overwrite", action="store_true", help="take over --property where relationships have it already")


def given(arguments: argparse.Namespace) -> dict[str, Any]:
    """The options that were given. A label or type that is given once may be '*'."""
    options = {name: value for name in OPTIONS if (value := getattr(arguments, name)) is not None}
    return options | {
        name: options[name][0] for name in ("label", "relationship") if len(options.get(name, ())) == 1
    }


def _json(word: str) -> Any:
    try:
        return json.loads(flags.text(word))
    except (ValueError, RecursionError) as error:
        example = '{"paid": {"relationship": "PAID"}}'
        raise argparse.ArgumentTypeError(f"expected JSON such as {example}: {error}") from None
