"""All that is promised for good is listed in public_surface.txt. Lines may be added to it, and never taken out."""

import argparse
import inspect
import re
from collections.abc import Sequence
from pathlib import Path

import networkx as nx

import trusswork
from tests import cypher, web
from trusswork._cli import parser
from trusswork._partitions.description import WHOLE_GRAPH
from trusswork._results.changes import Change, CommunityChange
from trusswork._results.edges import Edge, LargeGroup
from trusswork._results.measures import Measured
from trusswork._results.outputs import OutputState
from trusswork._results.written import Written
from trusswork._searches import SEARCHES
from trusswork._searches.description import camel_case
from trusswork._store.ids.definitions import write_options
from trusswork._worker import actions, defining
from trusswork.graphrag import CommunityContent, CommunityRetriever, update_summaries

LISTED = Path(__file__).with_name("public_surface.txt")


def callable_lines(name, function):
    """A line for each parameter, so that one can be added without changing a line."""
    yield name
    parameters = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    for place, each in enumerate(parameters):
        default = "" if each.default is each.empty else f"={each.default!r}"
        yield f"{name}({'*' if each.kind is each.KEYWORD_ONLY else place}: {each.name}{default})"


def python_lines():
    yield from callable_lines("python graphrag.CommunityRetriever", CommunityRetriever.__init__)
    yield from callable_lines(
        "python graphrag.CommunityRetriever.search", CommunityRetriever.get_search_results
    )
    yield from callable_lines("python graphrag.update_summaries", update_summaries)
    yield from (f"python graphrag.CommunityContent.{name}" for name in CommunityContent.__annotations__)
    for row in (Change, CommunityChange, Edge, LargeGroup, Measured, OutputState):  # which methods return
        yield from (f"python row {row.__name__}({place}: {name})" for place, name in enumerate(row._fields))
    for row in (Edge, Written):
        yield from (f"python row {row.__name__}.{name}" for name in row.__annotations__)
    for name in trusswork.__all__:
        value = getattr(trusswork, name)
        if not inspect.isclass(value):
            yield from callable_lines(f"python {name}", value)
        elif issubclass(value, Exception):
            yield from (f"python {name} is a {base.__name__}" for base in value.__bases__)
        else:
            inherited = dir(Sequence) if issubclass(value, Sequence) else ()
            for member in (member for member in dir(value) if member[0] != "_" and member not in inherited):
                path, found = f"python {name}.{member}", getattr(value, member)
                yield from callable_lines(path, found) if inspect.isfunction(found) else [path]


def command_lines():
    (commands,) = (each for each in parser()._actions if isinstance(each, argparse._SubParsersAction))
    for name, command in commands.choices.items():
        for flag in command._actions[1:]:
            yield f"command {name} {' '.join(flag.option_strings) or flag.metavar}"


def cypher_lines(db):
    for row in cypher.run(db, "SHOW PROCEDURES YIELD * WHERE name =~ 'truss[.](?!internal).*'"):
        arguments, columns = (
            ", ".join(each["name"] for each in row[part])
            for part in ("argumentDescription", "returnDescription")
        )
        yield f"procedure {row['name']}({arguments}) {row['mode']}: {columns}"
    owners = {search.procedure: search.options for search in (*SEARCHES.values(), *WHOLE_GRAPH.values())}
    owners |= {"write": actions._WRITE, "truss.index.create": actions._CREATE, "sync, verify": actions._WAIT}
    owners |= {
        "truss.index.drop": defining.DROP,
        "stream, stats": [actions._EACH],
    }
    owners |= {f"{kind.procedure}.write": write_options(kind) for kind in WHOLE_GRAPH.values()}
    for owner, options in owners.items():
        for option in options:
            yield f"option {owner} {camel_case(option.name)}={option.default!r}"
            yield from (f"option {owner} {camel_case(option.name)} may be {word!r}" for word in option.words)
    for row in cypher.run(db, "SHOW SETTINGS YIELD name WHERE name STARTS WITH 'dbms.trusswork.'"):
        yield f"setting {row['name']}"


def worker_lines(worker):
    for route in ("/", "/sign-in", "/healthz", "/readyz", "/metrics"):
        yield f"route {route} {worker.send(route).status}"
    for name, kind in re.findall(
        r"^# TYPE (trusswork_\w+) (\w+)", worker.send("/metrics").body.decode(), re.MULTILINE
    ):
        yield f"metric {name} {kind}"


def test_the_public_surface_is_the_listed_one(db, settings):
    cypher.indexed(db, nx.complete_graph(3))
    now = {*python_lines(), *command_lines(), *cypher_lines(db), *worker_lines(web.client(settings))}
    listed = set(LISTED.read_text().splitlines())
    now |= {line for line in listed if any(each.startswith(line + ", ") for each in now)}  # gained a column
    now |= {
        line for line in listed if any(each.startswith(line[:-1] + "=") for each in now)
    }  # gained a default
    now |= {
        line for line in listed if line.replace(") ", ", config) ", 1) in now
    }  # gained an optional config
    assert not listed - now, "These were released, and must keep working"
    assert not now - listed, "To promise these for good, add them to the list. Else make them private"
