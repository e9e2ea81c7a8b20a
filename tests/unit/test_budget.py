"""Who may hold an index, and which pulled search waits for memory."""

import pytest

from trusswork._base.budget import Budget, parse_size
from trusswork._base.errors import InvalidArgumentError

LARGE = 100_000  # edges, which count as 20 MB


def waits(budget, holder, edges):
    def check():
        raise TimeoutError

    try:
        budget.borrow(holder, 0, edges, check)
    except TimeoutError:
        return True
    return False


def test_indexes_are_held_while_they_fit():
    budget = Budget(parse_size("50m"))
    assert [budget.claim(name, 0, LARGE) for name in "abc"] == [True, True, False]
    budget.release("a")
    assert budget.claim("c", 0, LARGE)
    assert not budget.claim("b", 0, 2 * LARGE)


def test_past_the_budget_only_the_largest_search_and_small_ones_go_on():
    budget = Budget(parse_size("70m"))
    assert budget.claim("index", 0, LARGE)
    assert not waits(budget, "first", LARGE)
    assert not waits(budget, "second", LARGE)
    assert not waits(budget, "first", 10 * LARGE)
    assert waits(budget, "second", LARGE + 1)
    assert not waits(budget, "small", 1000)
    budget.release("first")
    assert not waits(budget, "second", 10 * LARGE)


def test_of_two_equal_searches_one_goes_on():
    budget = Budget(0)
    assert [waits(budget, name, LARGE) for name in "abab"] == [False, True, False, True]


@pytest.mark.parametrize("text", ["", "-1g", "8 gallons", "1e9"])
def test_a_size_that_is_none_is_refused(text):
    with pytest.raises(InvalidArgumentError, match="such as 500m"):
        parse_size(text)
