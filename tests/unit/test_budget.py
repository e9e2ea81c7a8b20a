"""Who may hold an index, and which pulled search waits for memory or is refused."""

import pytest

from trusswork._base.budget import Budget, parse_size
from trusswork._base.errors import InvalidArgumentError

LARGE = 100_000  # edges, which count as 20 MB


def waits(budget, holder, edges):
    def check():
        raise TimeoutError

    try:
        budget.borrow(holder, (0, edges), (0, 10 * LARGE), check)
    except TimeoutError:
        return True
    return False


def test_indexes_are_held_while_they_fit():
    budget = Budget(parse_size("50m"))
    assert [budget.claim(name, 0, LARGE) for name in "abc"] == [True, True, False]
    budget.release("a")
    assert budget.claim("c", 0, LARGE)
    assert not budget.claim("b", 0, 2 * LARGE)


def test_searches_wait_for_the_largest_unless_they_are_small():
    budget = Budget(parse_size("100m"))
    assert budget.claim("index", 0, LARGE)
    assert not waits(budget, "first", LARGE)
    assert not waits(budget, "second", LARGE)
    assert not waits(budget, "first", 3 * LARGE)
    assert waits(budget, "second", 2 * LARGE)
    assert not waits(budget, "small", 1000)
    budget.release("first")
    assert not waits(budget, "second", 3 * LARGE)


def test_of_two_equal_searches_one_goes_on():
    budget = Budget(parse_size("30m"))
    assert [waits(budget, name, LARGE) for name in "abab"] == [False, True, False, True]


def test_a_search_that_cannot_fit_is_told_a_budget_that_suffices_however_much_more_it_reads():
    def beside_an_index(size):
        budget = Budget(parse_size(size))
        assert budget.claim("index", 0, LARGE)
        return budget

    with pytest.raises(InvalidArgumentError, match=r"of 64 MB allows. --memory-budget 274m .* pull=True"):
        waits(beside_an_index("64m"), "search", 2 * LARGE)
    assert not waits(beside_an_index("274m"), "search", 10 * LARGE)
    assert beside_an_index("274m").claim("whole", 0, 10 * LARGE)


def test_a_small_search_needs_no_budget():
    assert not waits(Budget(0), "search", 10_000)


@pytest.mark.parametrize("text", ["", "-1g", "8 gallons", "1e9"])
def test_a_size_that_is_none_is_refused(text):
    with pytest.raises(InvalidArgumentError, match="such as 500m"):
        parse_size(text)
