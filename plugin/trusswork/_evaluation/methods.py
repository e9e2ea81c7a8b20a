"""The methods to be measured: searches written as ``name:option=value,...``, or the caller's functions."""

import itertools
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from trusswork._api.graph import Graph
from trusswork._base.errors import InvalidArgumentError
from trusswork._base.keys import Key
from trusswork._searches import search_named
from trusswork._searches.description import check_options

Method = Callable[[Graph, list[Key], list[str] | None], Any]


def default_methods(*, several_nodes: bool, attributes: bool) -> list[str]:
    """Every search that suits the queries, with its defaults."""
    names = ["search", "communities", "closest_truss", "closest_core"]
    return names + ["attributed_truss"] * attributes + ["enhanced_truss"] * (not several_nodes)


def labelled_methods(methods: Any, time_limit: float) -> dict[str, Method]:
    """Each method as a function, under its label."""
    if isinstance(methods, str) or not isinstance(methods, Iterable):
        methods = [methods]
    if not isinstance(methods, Mapping):
        methods = _by_name(methods)
    if not methods:
        raise InvalidArgumentError("methods is empty. Leave it out for every search that suits the queries.")
    return {
        str(label): each if callable(each) else _search(each, time_limit) for label, each in methods.items()
    }


def _by_name(methods: Iterable[Any]) -> dict[str, Any]:
    """Different functions of one name, such as lambdas, are numbered."""
    named: dict[str, Any] = {}
    for method in methods:
        name = method if isinstance(method, str) else getattr(method, "__name__", type(method).__name__)
        labels = (name if count == 1 else f"{name} {count}" for count in itertools.count(1))
        named[next(label for label in labels if named.get(label, method) == method)] = method
    return named


def _search(text: Any, time_limit: float) -> Method:
    if not isinstance(text, str):
        raise InvalidArgumentError(
            f"A method is a text like 'communities:k=4', or a function, not {text!r:.80}."
        )
    name, _, settings = text.partition(":")
    search = search_named(name.strip().replace("-", "_"))
    if not search.takes_nodes:
        raise InvalidArgumentError(f"{search.name} takes no query nodes, so it cannot be evaluated.")
    known = {option.name: option for option in search.options}
    given: dict[str, Any] = {"time_limit": time_limit}
    for setting in filter(str.strip, settings.split(",")):
        option, equals, value = setting.partition("=")
        if not equals:
            raise InvalidArgumentError(f"In the method {text!r:.80}, {setting!r:.80} is not option=value.")
        option = option.strip().replace("-", "_")
        given[option] = known[option].parse([value.strip()]) if option in known else value
    options = check_options(search.options, given, search.name)

    def ask(graph: Graph, nodes: list[Key], attributes: list[str] | None) -> Any:
        wanted = {"attributes": attributes} if "attributes" in options and "attributes" not in given else {}
        return getattr(graph, search.name)(nodes, **(options | wanted))

    return ask
