"""Start everything, load a small bank, and find a ring in it through Cypher."""

import argparse
import json
import tomllib
from contextlib import suppress
from importlib import resources
from typing import TYPE_CHECKING, Any, NamedTuple

import trusswork
from trusswork._base.errors import UnavailableError
from trusswork._cli import output

if TYPE_CHECKING:
    from trusswork._results.edges import Edge

_GRAPH = "bank"
_QUERY = "Vic"
_DEFINITION: dict[str, Any] = {
    "label": "Customer",
    "relationship": ["PAID", "USES"],
    "through": ["Card", "Device"],
    "key": "name",
}

_NEXT = f"""\
Neo4j and the worker stay up. docs/tutorial.md goes on from here. Or try:
  trusswork dashboard                watch, operate and explore in a browser
  trusswork search {_GRAPH} Ada
  trusswork search {_GRAPH} {_QUERY} --using nested
  trusswork load mine edges.csv      a graph of your own
  trusswork shell                    type Cypher
  trusswork env                      the address and password, for other clients
  trusswork down"""


class _Shown(NamedTuple):
    steps: str  # how the index came about
    call: str
    communities: list[dict[str, Any]]
    edges: list["Edge"]  # among the members, with the names of the groups


class _InUseError(Exception):
    """The demo would mix its data with the user's."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--no-browser", action="store_true", help="do not open the dashboard")


def run(arguments: argparse.Namespace) -> None:
    from trusswork._base.home import Home
    from trusswork._local.instance import Instance
    from trusswork._local.java import MissingToolError

    home = Home()
    try:
        Instance(home).up(output.say)
        settings = home.environment()
        shown, after = _through_cypher(settings), _NEXT
    except (MissingToolError, _InUseError) as obstacle:
        settings = {}
        shown, after = _in_memory(), f"That ran in memory, without Neo4j. {obstacle} Then run the demo again."
    if arguments.json:
        print(json.dumps({"graph": _GRAPH, "call": shown.call, "communities": shown.communities}))
        return
    print(f"\nThe customers of a made-up bank use cards and devices, and pay each other.\n\n{shown.steps}")
    print(f"\n{_QUERY} has been reported for fraud. Who else is in it?\n\n{shown.call}\n")
    rows = [(row["community"], len(row["members"]), ", ".join(row["members"])) for row in shown.communities]
    output.table(("community", "size", "members"), rows)
    print("\nWhy they are tied:\n")
    ties = [(f"{edge.source}, {edge.target}", ", ".join(sorted(edge.via))) for edge in shown.edges]
    output.table(("pair", "both use"), ties)
    print(f"\n{after}")
    if settings:
        _show_dashboard(settings, browser=not arguments.no_browser)


def bank() -> dict[str, list[list[Any]]]:
    """The parameters of `demo/load`: rows of a customer and a card or device, and of payer, payee and amount."""
    data = tomllib.loads(resources.files(__package__).joinpath("demo.toml").read_text("utf-8"))
    uses = {
        kind: [[user, name] for name, users in data[kind].items() for user in users]
        for kind in ("cards", "devices")
    }
    return data | uses


def _show_dashboard(settings: dict[str, str], *, browser: bool) -> None:
    from trusswork._dashboard import link

    url, view = settings["TRUSSWORK_URL"], f"/explore?graph={_GRAPH}&search=search&node={_QUERY}"
    print(f"\nThe dashboard is at {url}.")
    if browser and link.someone_is_there():
        with suppress(UnavailableError):
            address, seconds = link.sign_in_link(url, settings["TRUSSWORK_TOKEN"], view=view)
            link.open_in_browser(address)
            print(f"If no browser opens, this link signs you in, once, within {seconds} seconds:\n{address}")


def _through_cypher(settings: dict[str, str]) -> _Shown:
    from trusswork._store.catalog import catalog
    from trusswork._store.connection import Role
    from trusswork_queries import literal, statement

    call = statement("demo/search")
    with trusswork.connect(
        settings["NEO4J_URI"], (settings["NEO4J_USERNAME"], settings["NEO4J_PASSWORD"])
    ) as database:
        connection = database._connection
        entry = catalog.find(connection, _GRAPH)
        if connection.rows(statement("demo/others"))[0]["found"] or (
            entry and entry.definition.labels != (_DEFINITION["label"],)
        ):
            raise _InUseError(
                f"The local database has Customer, Card or Device nodes of yours, or a graph {_GRAPH!r}. "
                "Set TRUSSWORK_HOME to a new folder."
            )
        connection.rows(statement("demo/load"), Role.USER, **bank())
        if entry and entry.state == catalog.READY:
            steps = f"Their index, {_GRAPH!r}, is there already."
        else:
            ways = sum(row["config"]["label"] == _DEFINITION["label"] for row in database.suggest())
            steps = (
                f"CALL truss.index.suggest() finds {ways} ways to tie them. This index takes in them all:\n\n"
                f"CALL truss.index.create({literal(_GRAPH)}, {literal(_DEFINITION)})"
            )
            database.index(_GRAPH, **_DEFINITION)
        rows = [record.data() for record in connection.rows(call)]
        edges = database.graph(_GRAPH).edges(rows[0]["members"])
    return _Shown(
        steps,
        call,
        rows,
        [edge._replace(via=[group["name"] for group in edge.via]) for edge in edges],
    )


def _in_memory() -> _Shown:
    from trusswork._api.compiling import compile_kernels

    compile_kernels(output.say)
    data = bank()
    # A transfer ties its two customers as a card of theirs would.
    paid = [
        [customer, f"transfer {number}"]
        for number, transfer in enumerate(data["transfers"], 1)
        for customer in transfer[:2]
    ]
    graph = trusswork.Graph.from_networkx(data["cards"] + data["devices"] + paid, two_mode=True)
    ring = graph.search(_QUERY)[0].nodes
    return _Shown(
        "graph = trusswork.Graph.from_networkx(customers_and_what_they_use, two_mode=True)",
        f"graph.search({_QUERY!r})",
        [{"community": 0, "members": ring}],
        graph.edges(ring),
    )
