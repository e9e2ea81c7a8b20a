"""A search as Cypher and as Python, to be pasted. Users' text is written as literals."""

import re

from trusswork._dashboard.spelling import chosen_options
from trusswork._partitions.description import KINDS
from trusswork._searches.description import camel_case
from trusswork._searches.request import Request
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.ids.definitions import LiveIds
from trusswork_queries import literal, statement


def cypher(graph: str, request: Request) -> str:
    arguments = [literal(graph)]
    if request.search.takes_nodes:
        arguments.append(literal(request.keys))
    if options := [
        f"{camel_case(name)}: {literal(value)}" for name, value in chosen_options(request).items()
    ]:
        arguments.append("{" + ", ".join(options) + "}")
    call = f"{request.search.procedure}.stream({', '.join(arguments)})"
    text = statement("dashboard/partition_snippet" if request.search.name in KINDS else "dashboard/snippet")
    return re.sub(r"truss\.\w+\.stream\(.*\)", lambda _: call, text)


def live_community(stored: StoredIndex, live: LiveIds, community: int) -> str:
    text = statement(
        "dashboard/community_snippet",
        (live.request.search.name,),
        labels=stored.definition.labels,
        target=live.property,
    )
    # Not inside a quoted name, which may hold any text.
    return re.sub(r"(`[^`]*`)|\$community", lambda match: match[1] or str(community), text)


def python(database: str, graph: str, request: Request) -> str:
    arguments = [repr(request.keys)] if request.search.takes_nodes else []
    arguments += [f"{name}={value!r}" for name, value in chosen_options(request).items()]
    return (
        "import trusswork\n\n"
        f"with trusswork.connect(database={database!r}) as db:\n"
        f"    result = db.graph({graph!r}).{request.search.name}({', '.join(arguments)})"
    )
