"""Before an index is created: choosing what the user left open, and refusing what cannot work."""

from dataclasses import replace

from neo4j.exceptions import ClientError

from trusswork._base.budget import Budget
from trusswork._base.errors import InvalidArgumentError
from trusswork._base.progress import Progress
from trusswork._index import projection
from trusswork._store.catalog import catalog, schema
from trusswork._store.catalog.catalog import StoredIndex
from trusswork._store.catalog.definition import DEFAULT_KEY, DEFAULT_PROPERTY, Definition
from trusswork._store.connection import Connection
from trusswork._store.graph import advice, guessed_key, members, whole
from trusswork._store.ids.checks import with_community_nodes
from trusswork._store.writing.labels import LABEL
from trusswork_queries import statement


def completed(
    connection: Connection, asked: Definition, budget: Budget | None, progress: Progress
) -> tuple[Definition, list[str]]:
    """The definition with its key and property chosen, and warnings. It changes nothing.

    With no `budget`, the groups may make any number of edges.
    """
    old = catalog.find(connection, asked.name)
    if old and old.state == catalog.READY:
        raise InvalidArgumentError(
            f"There is already a graph called {asked.name!r}. Drop, alter or rebuild it."
        )
    refuse_bad_times(connection, asked)
    warnings = advice.on_names(connection, asked)
    key, nodes = _key(StoredIndex(connection, asked), progress)
    guessed = key is not None and asked.key is DEFAULT_KEY
    definition = replace(asked, key=key, guessed=guessed, property=own_property(connection, asked, warnings))
    refuse_live_inputs(connection, definition)
    if budget:
        refuse_too_many_ties(connection, definition, nodes, budget)
    return definition, warnings


def altered(
    connection: Connection, old: Definition, asked: Definition, budget: Budget, progress: Progress
) -> tuple[Definition, list[str]]:
    """Like `completed`, for an index that is being altered.

    A key that the user chose is checked if the index gains labels. A guessed key may come to repeat other values.
    """
    refuse_bad_times(connection, asked)
    warnings = advice.on_names(connection, asked)
    new = replace(asked, property=own_property(connection, asked, warnings))
    stored = StoredIndex(connection, new)
    if old.guessed:
        try:
            guessed_key.check(stored)
        except guessed_key.RekeyError as error:
            new = error.new
    elif not old.has_labels_of(new) and (repeated := members.check_keys(stored, progress).repeated):
        raise InvalidArgumentError(f"The key must tell all nodes apart, but {repeated[0]}.")
    refuse_live_inputs(connection, new)
    refuse_too_many_ties(connection, new, members.scan(stored).nodes, budget)
    return new, warnings


def refuse_bad_times(connection: Connection, definition: Definition) -> None:
    """Neo4j reads the dates and times of filters, so that each means what it means in Cypher."""
    for condition in definition.filters:
        for offset, value in condition.times:
            try:
                connection.rows(statement("graph/evaluate", value=value))
            except ClientError as error:
                reason = str(error.message).splitlines()[0].rstrip(".")
                raise condition.refusal(f"Neo4j cannot read this time. {reason:.200}.", offset) from None


def refuse_too_many_ties(connection: Connection, definition: Definition, nodes: int, budget: Budget) -> None:
    """Each tie is checked alone, since ties may join the same pairs."""
    for alone in (each for each in definition.each_tie if each.through):
        stored = StoredIndex(connection, alone)
        for exactly in (False, True):  # the quick bound first, which mostly fits
            try:
                projection.check_room(nodes, whole.group_sizes(stored, exactly=exactly), budget)
                break
            except InvalidArgumentError as error:
                if exactly:
                    raise InvalidArgumentError(alone.ties[0].about(str(error))) from None


def _key(stored: StoredIndex, progress: Progress) -> tuple[str | None, int]:
    """The key, and the number of members."""
    connection, asked = stored.connection, stored.definition
    nodes, _, problems = members.check_keys(stored, progress)
    if asked.key is not DEFAULT_KEY:
        if problems:
            raise InvalidArgumentError(f"The key must tell all nodes apart, but {'; and '.join(problems)}.")
        return asked.key, nodes
    if not problems and (nodes or asked.simple):
        return str(asked.key), nodes
    unique = schema.unique_properties(connection, asked.labels[0]) if len(asked.labels) == 1 else []
    lacking = {
        key: members.count_without_key(StoredIndex(connection, replace(asked, key=key))) for key in unique
    }
    best = min(lacking, key=lacking.__getitem__, default=None)
    return None if best is None or lacking[best] == nodes else best, nodes


def own_property(connection: Connection, asked: Definition, warnings: list[str]) -> str:
    """The property for the trussness, which no other index may write on the same relationships."""
    for other in catalog.rivals(connection, asked):
        if not other.shares_labels(asked):
            warnings.append(
                f"The graph {other.name!r} also writes {asked.property!r} on such relationships. Where both ends "
                "have the labels of both, they overwrite each other, and verify says so."
            )
        elif asked.property is DEFAULT_PROPERTY and not (asked.simple and other.simple):
            own = f"{asked.property}_{asked.name}"[:200]
            warnings.append(
                f"The graph {other.name!r} writes {asked.property!r} there, so this one writes {own!r}."
            )
            return own_property(connection, replace(asked, property=own), warnings)
        else:
            raise InvalidArgumentError(
                f"The graph {other.name!r} already writes {asked.property!r} on these relationships. "
                "Name another with the option property."
            )
    return str(asked.property)


def refuse_used_property(stored: StoredIndex, old: Definition | None = None) -> None:
    """The values that an `old` definition of the same index has written do not count."""
    definition = stored.definition
    ours = (
        [[old.labels, old.types, None]]
        if old and old.has_trussness and old.property == definition.property
        else []
    )
    if stored.row("graph/has_property", name=definition.property, sharing=ours)["found"]:
        raise InvalidArgumentError(
            f"Some {''.join(f':{name} ' for name in definition.types)}relationships already have a property "
            f"{definition.property!r}, which the index would overwrite. Name another with the option property. "
            "If an index that is gone left it behind, take it over with the option overwrite."
        )


def refuse_live_inputs(connection: Connection, definition: Definition) -> None:
    """The outputs of an index are not journalled, so no index may read an output as its input."""
    for graph, live in with_community_nodes(connection):
        if live.community_label in definition.node_labels:
            raise InvalidArgumentError(
                f"{live.community_label!r} is the label of the live communities of the graph {graph!r}, and an "
                "index cannot follow those. Write them once more without live, or choose another label."
            )
    others = {other.id: other for other in catalog.definitions(connection) if other.name != definition.name}
    # An index that is being altered has live outputs of its own.
    owners = others | {definition.id: definition}
    for index, kind, name in connection.rows(statement("labels/all_live"))[0]["live"]:
        if (other := owners.get(index)) and (
            name in definition.node_labels
            if kind == LABEL
            else replace(definition, caption=()).reads_property(name, other)
        ):
            raise InvalidArgumentError(
                f"{name!r} is a live {kind} of the graph {other.name!r}, and an index cannot follow one. "
                "Write it once more without live, or choose another."
            )
    for other in others.values():
        if other.shares_types(definition) and any(
            writer.has_trussness and writer.property in reader.relationship_properties
            for writer, reader in ((definition, other), (other, definition))
        ):
            raise InvalidArgumentError(
                "The weight of one graph cannot be the trussness of another, and neither can what a filter reads. "
                f"That would be so with {other.name!r}."
            )
