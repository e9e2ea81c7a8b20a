"""Live community ids as their user sees them: the property, the feed and the community nodes."""

from tests import cypher
from tests.naive import feed as naive


def held(db, name="community", label="Person", key="n.name"):
    """The path of ids of each member that has any."""
    text = f"MATCH (n:{label}) WHERE n.{name} IS NOT NULL RETURN collect([{key}, n.{name}])"
    return {key: tuple(ids) if isinstance(ids, list) else (ids,) for key, ids in cypher.value(db, text)}


class Copy:
    """A consumer that reads the property once, and from then on only the feed."""

    def __init__(self, db, graph, name="community", **where):
        self.graph, self.name, self.read = graph, name, lambda: held(db, name, **where)
        graph.sync()
        rows = graph.changes(name)
        assert all(row.joined is row.left is None for row in rows)
        self.since = max((row.version for row in rows), default=0)
        self.members, self.gone = naive.members(self.read()), {row.community for row in rows if not row.size}
        self.places = {row.community: (row.level, row.parent) for row in rows if row.size}

    def poll(self):
        """Apply what has changed, and return those rows by community."""
        rows = self.graph.changes(self.name, self.since)
        for row in rows:
            assert row.version > self.since and row.community not in self.gone
            members = self.members.setdefault(row.community, set())
            assert members.issuperset(row.left) and members.isdisjoint(row.joined)
            members.symmetric_difference_update(row.joined + row.left)
            assert len(members) == row.size
            self.places[row.community] = row.level, row.parent
            if not row.size:
                self.gone.add(row.community)
                del self.members[row.community], self.places[row.community]
        self.since = max((row.version for row in rows), default=self.since)
        return {row.community: row for row in rows}

    def catch_up(self):
        """Like `poll` after a sync, when the copy must equal the property."""
        self.graph.sync()
        rows = self.poll()
        self.assert_equal()
        return rows

    def assert_equal(self):
        paths = self.read()
        assert self.members == naive.members(paths) and self.places == naive.places(paths)


def assert_nodes(db, graph, name="community", community="Community"):
    """Each community has one node, which says what the feed says, and has exactly the right links."""
    paths, versions = held(db, name), {row.community: row.version for row in graph.changes(name)}
    members, places = naive.members(paths), naive.places(paths)
    nodes = cypher.value(
        db,
        f"MATCH (c:{community}) WHERE c.size > 0 WITH c ORDER BY c.id "
        "RETURN collect([c.id, c.size, c.version, c.level, [(c)-[:PARENT_COMMUNITY]->(p) | p.id]])",
    )
    assert nodes == [
        [each, len(members[each]), versions[each], level, [parent] * (parent is not None)]
        for each, (level, parent) in sorted(places.items())
    ]
    links = cypher.value(db, f"MATCH (n)-[:IN_COMMUNITY]->(c:{community}) RETURN collect([n.name, c.id])")
    assert sorted(links, key=str) == sorted(([key, path[-1]] for key, path in paths.items()), key=str)
