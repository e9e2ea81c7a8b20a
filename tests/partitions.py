"""A live partition as its user sees it."""

from collections import defaultdict

import networkx as nx

from tests import cypher


def ids(db, key="n.name"):
    return dict(cypher.value(db, f"MATCH (n:Person) RETURN collect([{key}, n.community])"))


def groups(assigned):
    members = defaultdict(set)
    for key, community in assigned.items():
        members[community].add(key)
    return dict(members)


def assert_partitions(assigned, graph):
    assert assigned.keys() == set(graph) and all(type(each) is int for each in assigned.values())
    assert all(nx.is_connected(graph.subgraph(members)) for members in groups(assigned).values())


class Consumer:
    """Keeps a copy of each community's members, and reads again only those that it is told have changed."""

    def __init__(self, db, graph):
        self.db, self.graph, self.since, self.members, self.gone = db, graph, 0, {}, set()
        self.catch_up()

    def catch_up(self):
        """Returns the ids that had changed."""
        self.graph.sync()
        changes, now = self.graph.partition_changes("community", self.since), groups(ids(self.db))
        for community, size, version in changes:
            assert community not in self.gone and size == len(now.get(community, ()))
            self.members[community], self.since = now.get(community), max(self.since, version)
            if not size:
                self.gone.add(community)
                del self.members[community]
        assert self.members == now
        assert_partitions(ids(self.db), cypher.people(self.db))
        return {change.community for change in changes}
