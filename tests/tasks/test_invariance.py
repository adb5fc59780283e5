"""The order of statements, and the spelling of names, change no answer."""

import re

import pytest
from hypothesis import given

from generators import Writer
from mereon import Unknown, quote
from support import SPACE, Base, fewer, randoms

NAMES = ["a", "b", "c", "A", "B", "C", "r", "d0", "d1"]
ODD = ["not", "Thing", "x y", 'q"). #show.', "é\n", "=1+1", "\0", "a'; --", "007", "<b>", "ask", "%", "Z"]


@pytest.mark.slow
@fewer
@given(randoms)
def test_order_and_renaming_change_no_answer(random):
    writer = Writer(random, roles=["r", "inside", "touches"])
    lines = [*SPACE.strip().splitlines(), "a : Thing", *(writer.assertion(1) for _ in range(3))]
    lines += [f"A <= {Writer(random, roles=['r']).concept(1)}"] * random.randint(0, 1)
    lines += [f"default d{at}: if {writer.concept(0)} assume {writer.concept(1)}" for at in range(2)]
    lines += ["prefer d0 over d1"] * random.randint(0, 1)
    tasks = [writer.assertion(1), f"{writer.concept(1)} <= {writer.concept(1)}", "count extensions"]
    tasks += [f"instances {writer.concept(1)}", f"credulous ?x : {writer.concept(1)}", "skeptical ?x : A", "classify"]
    new = dict(zip(NAMES, random.sample(ODD, len(NAMES)), strict=True))

    def renamed(text):
        return re.sub(r"\w+", lambda word: f"`{quote(new[word[0]]).strip('`')}`" if word[0] in new else word[0], text)

    def plain(answer, names):
        if isinstance(answer, dict):
            return {names.get(key, key): plain(value, names) for key, value in answer.items()}
        if isinstance(answer, list | tuple):
            return frozenset(plain(one, names) for one in answer)
        return names.get(answer, answer)

    one, other = Base(*lines), Base(*map(renamed, random.sample(lines, len(lines))))
    for task in ["consistent", *tasks]:
        found, expected = other.ask(renamed(task)), one.ask(task)
        if not isinstance(found, Unknown) and not isinstance(expected, Unknown):
            assert plain(found, {}) == plain(expected, new), task
        if task == "consistent" and not (found is expected is True):
            break
