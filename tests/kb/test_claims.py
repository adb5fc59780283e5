"""`entails` proves all that its file says, and takes for granted only that its names exist."""

import pytest

from mereon import Unknown
from support import Base

OWL = "Prefix(:=<http://example.org/t#>)\nOntology(<http://example.org/t> {})"
OLDER = "feature age : integer\nrole older = [this.age < that.age]\n"


def entails(folder, known, claimed, ending="kb"):
    (file := folder / f"claims.{ending}").write_text(OWL.format(claimed) if ending == "ofn" else claimed)
    return Base(known).ask(f'entails "{file}"')


@pytest.mark.parametrize(
    ("known", "claimed", "answer"),
    [
        ("feature age : integer\nx : P", "total feature age : integer", False),
        ("x : P", "total feature age : integer\nx : [defined age]", False),
        ("feature age : integer\nThing <= [age > 0]", "total feature age : integer", True),
        ("x : P", "feature age : integer\nx : P", True),
        ("(x, y) : parent", "role child = inverse parent\n(y, x) : child", False),
        ("role child <= inverse parent\nrole parent <= inverse child", "role child = inverse parent", True),
        ("role child = inverse parent", "role parent = inverse child", True),
        (OLDER, "role older = [that.age > this.age]", True),
        (OLDER, "role older = [this.age <= that.age]", False),
        (OLDER + "(x, y) : knows", "role knows = [this.age < that.age]\n(x, y) : older", False),
        ("(x, y) : boss", "feature boss", False),
        ("Thing <= boss max 1 Thing", "feature boss", True),
        ("feature boss : P -> Q", "total feature boss : P -> Q", False),
        ("feature boss : P -> Q\nP <= boss some Thing", "total feature boss : P -> Q", True),
        ("x : P, y : P", "aliases x, y\nx : not {y}", True),
        ("aliases x, y", "x : not {y}", False),
        ("(x, y) : tel", "literals tel", False),
        ("transitive role partOf\nrole hasPart = inverse partOf", "transitive role hasPart", True),
        ("default d: assume P\nrole r <= not s", "default d: assume P\nrole r <= not s", True),
    ],
)
def test_declarations_are_proved(tmp_path, known, claimed, answer):
    assert entails(tmp_path, known, claimed) is answer


@pytest.mark.parametrize(
    ("known", "claimed", "answer"),
    [
        ("x : P, y : P, z : P", "DifferentIndividuals(:x :y :z)", True),
        ("x : P", "DifferentIndividuals(:x :stranger)", False),
        ("x : P, y : P", "SameIndividual(:x :y)", False),
        (
            "x : r max 1 Thing, (x, y) : r, x : r some Q, z : Thing",
            "ClassAssertion(:Q :y) DifferentIndividuals(:y :z)",
            True,
        ),
    ],
)
def test_an_owl_file_does_not_make_known_names_aliases(tmp_path, known, claimed, answer):
    assert entails(tmp_path, known, claimed, "ofn") is answer


def test_a_tolerance_of_the_file_changes_no_relation(tmp_path):
    boxes = [f'wkt("POLYGON(({x} 0, {x + 100} 0, {x + 100} 9, {x} 9, {x} 0))")' for x in (0, 99.9)]
    known = f"feature loc : region\nx : [loc = {boxes[0]}], y : [loc = {boxes[1]}]"
    assert entails(tmp_path, known, "feature loc : region tolerance 1%\n[x.loc ec y.loc]") is False
    assert isinstance(entails(tmp_path, known, "feature loc : region tolerance 1%"), Unknown)


def test_the_rows_of_the_file_are_claims(tmp_path):
    (tmp_path / "rows.csv").write_text("id\nx\ny\n")
    assert entails(tmp_path, "x : P, y : P", 'table rows = "rows.csv"\nfrom rows map ?id : P') is True
    assert entails(tmp_path, "x : P", 'from "rows.csv" map ?id : P') is False


def test_a_claim_with_a_fixpoint_goes_to_the_procedure_that_decides_it(tmp_path):
    known = "Ford <= Reachable\nroad some Reachable <= Reachable"
    assert entails(tmp_path, known, "(mu X. Ford or road some X) <= Reachable") is True
    assert entails(tmp_path, known, "(nu X. Ford or road some X) <= Reachable") is False


def test_the_plan_counts_the_claims(tmp_path):
    (file := tmp_path / "claims.kb").write_text("role likes <= not hates")
    assert "may end unknown" in Base("x : P").ask(f'plan entails "{file}"')
