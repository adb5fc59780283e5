"""`conflicts` against a search through all subsets."""

from unittest.mock import patch

from hypothesis import given

from mereon.procedures.diagnosis import elimination
from reference import minimal_conflicts
from support import SPACE, Base, fewer, randoms


def _text(assertion):
    if len(assertion) == 2:
        return "({}, {}) : r".format(*assertion)
    return f"{assertion[0]} : {'not ' * (not assertion[2])}{assertion[1]}"


@fewer
@given(randoms)
def test_the_conflicts_are_the_minimal_subsets_without_a_model(random):
    names = "abcd"[: random.randint(2, 4)]
    boxes = {name: [(left := random.randint(0, 2), left + 1, random.randint(1, 3))] for name in names}
    if random.random() < 0.3:
        left, _, height = boxes["a"][0]
        boxes["a"].append((left + 1, left + 2, height))
    axioms = random.sample(sorted(minimal_conflicts.AXIOMS), random.randint(1, 3))
    concepts = {(random.choice(names), random.choice("AB"), random.random() < 0.8) for _ in range(4)}
    assertions = sorted(concepts) + sorted({tuple(random.choices(names, k=2)) for _ in range(random.randint(0, 2))})
    values = [
        f'{name} : [height = {height}] and [loc = wkt("POLYGON(({x} 0, {y} 0, {y} 1, {x} 1, {x} 0))")]'
        for name, own in boxes.items()
        for x, y, height in own
    ]
    said = {_text(one): one for one in assertions}
    with patch.object(elimination, "_FEW", random.choice([0, 8])):
        answer = Base(SPACE, "feature height : integer", *axioms, *said, *values).ask("conflicts")
    found = {(one.names, frozenset(said[a.text] for a in one.assertions if a.text in said)) for one in answer.details}
    assert found == minimal_conflicts.conflicts(axioms, assertions, boxes)
    assert answer == sorted(answer)
