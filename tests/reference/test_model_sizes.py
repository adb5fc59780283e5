"""The reference calls its search exhaustive only once the domain has room for a model."""

import pytest

from reference.model_sizes import is_exhaustive
from reference.semantics import Semantics
from support import statements


@pytest.mark.parametrize(
    ("text", "unnamed"),
    [
        ("a : A and r some (not A and not B and r min 2 B and r only not A)", 3),
        ("feature n : integer\na : not [defined n]\n[a.r.n = 1 and a.r.n = 2]", 2),
        ("feature loc : region\n[a.loc ntpp a.r.loc]\n[a.r.loc ec a.loc]", 2),
        ("a : A and not r max 1 not A", 2),
    ],
)
def test_a_domain_that_is_too_small_proves_nothing(text, unnamed):
    small, large = (Semantics(statements(text), [], spare) for spare in (unnamed - 1, unnamed))
    assert (small.possible(), is_exhaustive(small), large.possible()) == (False, False, True)


@pytest.mark.parametrize(
    ("text", "exhaustive"),
    [
        ("A <= r only B\na : A and r some not B", True),
        ("feature f\nThing <= inverse f max 1 Thing\nThing <= f some A\na : not A", False),
        ("feature n : integer\na : [n * n = 400 + 41]", False),
    ],
)
def test_finding_no_model_is_a_proof_only_where_a_small_one_would_exist(text, exhaustive):
    world = Semantics(statements(text), [], 2)
    assert (world.possible(), is_exhaustive(world)) == (False, exhaustive)
