"""The feed by its definition: the difference between two states, each a path of community ids for every key."""

from collections import Counter

from trusswork._base.keys import key_order


def members(paths):
    found = {}
    for key, path in paths.items():
        for community in path:
            found.setdefault(community, set()).add(key)
    return found


def places(paths):
    """Each community's level and parent."""
    return {
        community: (level, path[level - 1] if level else None)
        for path in paths.values()
        for level, community in enumerate(path)
    }


def moved(before, after, community):
    """Who joined, and who left."""
    old, new = members(before).get(community, set()), members(after).get(community, set())
    return sorted(new - old, key=key_order), sorted(old - new, key=key_order)


def counterpart(community, own, other):
    """The id that most of a community's members in `own` have in `other`, at its level or else the deepest."""
    votes = Counter()
    for key in members(own)[community]:
        votes[(other.get(key, ())[: own[key].index(community) + 1] or [None])[-1]] += 1
    winners = [each for each in votes if votes[each] == max(votes.values()) and each is not None]
    return min(winners, default=None)
