"""Start everything, load a small graph, and search it through Cypher."""

import argparse
import json
from contextlib import suppress
from typing import Any

import trusswork
from trusswork._base.errors import UnavailableError
from trusswork._cli import output

_GRAPH = "lesmis"
_QUERY = "Valjean"
_K = 5

_NEXT = f"""\
Neo4j and the worker stay up. Try next:
  trusswork dashboard                watch, operate and explore in a browser
  trusswork search {_GRAPH} Cosette
  trusswork search {_GRAPH} Fantine Javert --using closest_truss
  trusswork load mine edges.csv      a graph of your own
  trusswork env                      the address and password, for any Cypher client
  trusswork down"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--no-browser", action="store_true", help="do not open the dashboard")


def run(arguments: argparse.Namespace) -> None:
    import networkx

    from trusswork._base.home import Home
    from trusswork._local.instance import Instance
    from trusswork._local.java import MissingToolError

    graph, home = networkx.les_miserables_graph(), Home()
    try:
        Instance(home).up(output.say)
    except MissingToolError as missing:
        settings = None
        call, rows = _in_memory(graph)
        after = f"That ran in memory, without Neo4j. {missing} Then run the demo again."
    else:
        settings = home.environment()
        call, rows = _through_cypher(graph, settings)
        after = _NEXT
    if arguments.json:
        print(json.dumps({"graph": _GRAPH, "call": call, "communities": rows}))
        return
    print(
        f"\nWho meets whom in Les Miserables: {len(graph)} characters and {graph.size()} pairs (Knuth, 1993)."
    )
    print(
        f"The circles of {_QUERY} in which each tie is shared by {_K - 2} more members:\n\n{call.rstrip()}\n"
    )
    cells = [(row["community"], len(row["members"]), ", ".join(row["members"])) for row in rows]
    output.table(("community", "size", "members"), cells)
    print(f"\n{after}")
    if settings:
        _show_dashboard(settings, browser=not arguments.no_browser)


def _show_dashboard(settings: dict[str, str], *, browser: bool) -> None:
    from trusswork._dashboard import link

    url, view = settings["TRUSSWORK_URL"], f"/explore?graph={_GRAPH}&search=communities&node={_QUERY}&k={_K}"
    print(f"\nThe dashboard is at {url}.")
    if browser and link.someone_is_there():
        with suppress(UnavailableError):
            address, seconds = link.sign_in_link(url, settings["TRUSSWORK_TOKEN"], view=view)
            link.open_in_browser(address)
            print(f"If no browser opens, this link signs you in, once, within {seconds} seconds:\n{address}")


def _through_cypher(graph: Any, settings: dict[str, str]) -> tuple[str, list[dict[str, Any]]]:
    from trusswork._store.catalog import catalog
    from trusswork_queries import statement

    call = statement("demo")
    with trusswork.connect(
        settings["NEO4J_URI"], (settings["NEO4J_USERNAME"], settings["NEO4J_PASSWORD"])
    ) as database:
        entry = catalog.find(database._connection, _GRAPH)
        if entry is None or entry.state != catalog.READY:
            database.load(_GRAPH, graph, key="name", overwrite=True)
        return call, [record.data() for record in database._connection.rows(call)]


def _in_memory(graph: Any) -> tuple[str, list[dict[str, Any]]]:
    from trusswork._api.compiling import compile_kernels

    compile_kernels(output.say)
    result = trusswork.Graph.from_networkx(graph).communities(_QUERY, k=_K)
    call = f"trusswork.Graph.from_networkx(networkx.les_miserables_graph()).communities({_QUERY!r}, k={_K})"
    return call, [{"community": number, "members": each.nodes} for number, each in enumerate(result)]
