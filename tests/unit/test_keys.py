import random

import numpy as np
import pytest

from trusswork._base.keys import Keys, key_order


@pytest.mark.parametrize("kinds", [(int,), (str,), (int, str)])
@pytest.mark.parametrize("seed", range(3))
def test_bisection_finds_what_a_dictionary_would(seed, kinds):
    rng = random.Random(seed)
    table = sorted({rng.choice(kinds)(rng.randrange(-200, 200)) for _ in range(200)}, key=key_order)
    keys, probes = Keys(table, in_order=True), [kind(n) for kind in (int, str) for n in range(-210, 210)]
    for count in (1, 3, 20, 2, 100, 21, 1):  # few strings are bisected, and many make a dictionary
        asked = rng.choices(probes if count < 20 or count > 21 else probes[:420], k=count)
        table += [key for key in dict.fromkeys(asked) if key not in table]
        assert keys.add(asked).tolist() == [table.index(key) for key in asked]
        ids = {key: node for node, key in enumerate(table)}
        assert [keys.find(key) for key in probes] == [ids.get(key) for key in probes]
        nodes = np.array(rng.sample(range(len(table)), len(table)), np.int32)
        assert keys.of(nodes) == [keys[node] for node in nodes] == [table[node] for node in nodes]
        assert {type(key) for key in keys.of(nodes)} <= {int, str}
        assert keys.hashes()[: len(table)].tolist() == Keys(table).hashes()[: len(table)].tolist()
