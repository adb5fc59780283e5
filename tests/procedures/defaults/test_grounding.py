"""No instance of a default is lost, however late its prerequisite comes to hold."""

import pytest
from hypothesis import assume, given, note

from mereon.language.answers import Unknown
from mereon.language.trees import variables
from mereon.procedures.defaults import theory
from reference.extensions import Theory
from support import SPACE, Base, pattern, randoms, statements


@pytest.fixture(params=[3, 0], ids=["careful", "eager"])
def rounds(request, monkeypatch):
    monkeypatch.setattr(theory, "_CAREFUL_ROUNDS", request.param)


def test_a_prerequisite_joins_a_concluded_concept_and_a_concluded_edge(rounds):
    base = Base("""
        ann : Clerk, shop : Firm
        default paid: if Clerk assume Earner
        default hired: if ?x : Clerk, ?y : Firm assume (?x, ?y) : worksAt
        default pays: if ?x : Earner, (?x, ?y) : worksAt assume ?y : Employer
    """)
    assert base.extensions() == [["hired(ann, shop)", "paid(ann)", "pays(ann, shop)"]]


@pytest.mark.parametrize(
    "conclusion",
    [
        "?x : Busy and worksAt some {?y}",
        "?x : not Clerk or worksAt some {?y}",
        "?y : Busy and inverse worksAt some {?x}",
        "?x : worksAt some (Busy and {?y})",
        "(?y, ?x) : employs",
    ],
)
def test_an_edge_within_a_conclusion_is_followed(rounds, conclusion):
    base = Base(f"""
        role employs <= inverse worksAt
        ann : Clerk, shop : Firm
        default pays: if (?x, ?y) : worksAt assume ?y : Employer
        default hired: if ?x : Clerk, ?y : Firm assume {conclusion}
    """)
    assert base.extensions() == [["hired(ann, shop)", "pays(ann, shop)"]]


def test_a_region_that_only_a_default_gives_is_matched(rounds):
    defaults = """
        park : Park and [defined loc], pond : Pond
        default lies: if ?x : Pond, ?y : Park assume (?x, ?y) : inside
        default wet: if ?x : Pond, (?x, ?y) : inside assume ?y : Wet
    """
    assert Base(SPACE, defaults).ask("skeptical ?x : Wet") == [("park",)]


def test_a_long_chain_of_defaults_on_pairs_reaches_its_end(rounds):
    links = [f"default d{n}: if ?x : A{n}, ?y : B assume ?x : A{n + 1} and r{n} some {{?y}}" for n in range(7)]
    last = "default last: if ?x : A7, (?x, ?y) : r6 assume ?y : Done"
    assert Base("a : A0, b : B", *links, last).ask("skeptical ?x : Done") == [("b",)]


def test_a_long_chain_of_regions_reaches_its_end(rounds):
    path = ", ".join(f"(n{n}, n{n + 1}) : r" for n in range(8))
    step = "default d: if (?x, ?y) : r, (?x, park) : inside assume (?y, park) : inside"
    assert Base(SPACE, path, "(n0, park) : inside", step).ask("count skeptical (?x, park) : inside") == 9


def chain_theory(random, spatial):
    """Each default needs what earlier ones conclude, in another spelling if it is an edge."""
    roles = ["r", "s", *["inside", "touches"] * spatial]
    known = [("A", None), ("B", None)]

    def atom(concept, role, x, y):
        if concept:
            return f"{x} : {concept}"
        plain = [f"{x} : {role} some {{{y}}}", f"{x} : Thing and {role} some {{{y}}}"]
        plain += [f"{y} : inverse {role} some {{{x}}} or Nothing", f"{x} : not A or {role} some {{{y}}}"]
        return random.choice([f"({x}, {y}) : {role}"] * 3 + plain * (role in "rs"))

    def ends():
        return random.choice([("?x", "?y")] * 3 + [("?y", "?x")] * 2 + [("?x", "b")])

    lines = [SPACE * spatial, "a : A, b : B"]
    axioms = ["transitive role r", "role r <= s", "role s <= inverse r", "role r then r <= s", "feature s"]
    axioms += ["C <= r some {a}", "D <= s some Self", "C <= not D", "role r : C -> D", "(b, a) : r"]
    lines += random.sample(axioms + ["role r <= inside", "a : [defined loc]"] * spatial, random.randint(0, 2))
    for number in range(random.randint(2, 4)):
        needs = [atom(*random.choice(known[-2:]), "?x", "?y"), atom(*random.choice(known), *ends()[::-1])]
        known.append(random.choice([(random.choice(["C", "D", "not C"]), None), (None, random.choice(roles))]))
        conclusion = atom(*known[-1], *ends())
        rest = random.choice([f"assume {conclusion}"] * 4 + [f"consistent ?y : not D then {conclusion}"])
        rest = random.choice([rest] * 9 + [f"then {conclusion}"])
        lines.append(f"default d{number}: if {', '.join(needs)} {rest}")
    return "\n".join(lines), atom(*known[-1], "?x", "?y")


def reference_answers(source, query, spare):
    """Subsets are taken only of the instances that some conclusions, consistent or not, can make ready."""
    reference, ready = Theory(statements(source), [query], spare), []
    every = reference.defaults
    while more := [
        one
        for one in every
        if one not in ready
        and reference.world.entails([part for other in ready for part in other.conclusion], one.prerequisite)
    ]:
        ready += more
    assume(len(ready) <= 10)
    reference.defaults = ready
    found = reference.extensions(False)
    rows = [reference.consequences(found, query, quantifier) for quantifier in (all, any)]
    return set(found), *(rows if variables(query) else map(bool, rows))


@pytest.mark.slow
@pytest.mark.parametrize("spatial", [False, True])
@given(random=randoms)
def test_chains_of_defaults_with_several_variables(spatial, random):
    source, query = chain_theory(random, spatial)
    note(f"{source}\nask credulous {query}")
    base = Base(source)
    assume(base.ask("consistent") is True)
    expected = reference_answers(source, pattern(query), 2)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(theory, "_CAREFUL_ROUNDS", random.choice([0, 1, 3]))
        patch.setattr(theory, "FIRST_STEPS", random.choice([0, 200, 200]))
        listed = base.ask("extensions")
        assert not isinstance(listed, Unknown)
        got = (
            {frozenset(one.defaults) for one in listed},
            base.ask(f"skeptical {query}"),
            base.ask(f"credulous {query}"),
        )
    assert got == expected
