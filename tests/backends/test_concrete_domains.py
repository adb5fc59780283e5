"""A new concrete domain needs a signature, one class and a place in the list."""

from fractions import Fraction
from itertools import product

import pytest

from mereon import InputError
from mereon.backends.domains import values
from mereon.backends.domains.concrete_domain import ConcreteDomain
from mereon.language import concepts as c
from mereon.language import value_types
from mereon.language.answers import UndecidedError, Unknown
from mereon.language.syntax import printer
from mereon.language.value_constraints import ValueConstraint, equal_to
from mereon.language.vocabulary import Vocabulary
from support import Base, statements

DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
FEATURES = "feature opens : weekday\nfeature closes : weekday\nfeature price : real"


class Day(c.QuotedConstant, frozen=True):
    keyword = "day"


WEEKDAYS = value_types.Signature({"weekday": "weekday"}, {Day: "weekday"}, ("follows",))


def holds(one, predicate, other):
    distance = (DAYS.index(one.text) - DAYS.index(other.text)) % 7
    return {"=": distance == 0, "!=": distance != 0, "follows": distance == 1}[predicate]


class StatedWeekdays(ConcreteDomain):
    name = "weekdays"
    signature = WEEKDAYS

    def read_text(self, text, kind, context):
        if text.lower() not in DAYS:
            raise ValueError(f"`{text}` is no day of the week")
        return Day(text.lower())

    def evaluate(self, test, vocabulary):
        return all(holds(*step) for step in test.steps())


class Weekdays(StatedWeekdays):
    def solution(self, constraints, vocabulary):
        unknowns = list({unknown for constraint in constraints for unknown in constraint.unknowns()})
        for days in product(map(Day, DAYS), repeat=len(unknowns)):
            chosen = dict(zip(unknowns, days, strict=True))
            if all(
                values.evaluate(formula, {c.Variable(x): chosen.get(one, one) for x, one in given.items()}, vocabulary)
                is positive
                for formula, positive, given in constraints
            ):
                return {unknown: equal_to(day) for unknown, day in chosen.items()}
        return None


@pytest.fixture
def register(monkeypatch):
    monkeypatch.setattr(value_types, "SIGNATURES", [*value_types.SIGNATURES, WEEKDAYS])
    return lambda domain: monkeypatch.setattr(values, "DOMAINS", [*values.DOMAINS, domain])


def test_each_signature_has_its_domain():
    assert [domain.signature for domain in values.DOMAINS] == value_types.SIGNATURES


def test_a_new_constant_prints_as_it_is_written(register):
    text = '[opens follows day("sun")]'
    assert printer.concept(statements(f"A <= {text}")[0].above) == text


def test_a_new_domain_reads_cells_and_evaluates_tests(register, tmp_path):
    register(StatedWeekdays())
    (tmp_path / "shops.csv").write_text("id,opens\nbaker,MON\ngrocer,Tue\nkiosk,mon\n")
    base = Base(FEATURES, 'from "shops.csv" map ?id : [opens = ?opens]', folder=tmp_path)
    assert base.ask('instances [opens follows day("Sun")]') == ["baker", "kiosk"]
    assert base.ask("[grocer.opens follows baker.opens]") is True
    assert base.ask("[grocer.opens = baker.opens]") is False


def test_a_new_domain_solves_for_unknown_values(register):
    register(Weekdays())
    base = Base(FEATURES)
    assert base.ask('[opens follows day("sun")] <= [opens = day("mon")]') is True
    assert base.ask("satisfiable [opens follows closes] and [price > 1]") is True
    assert base.ask("satisfiable [opens follows closes] and [closes follows opens]") is False


def test_a_new_domain_has_its_sorts_and_values_checked(register, tmp_path):
    register(Weekdays())
    (tmp_path / "shops.csv").write_text("id,opens\nbaker,mon\ngrocer,never\n")
    for text, message in {
        "A <= [price follows opens]": "`follows` needs a weekday, not a number",
        "A <= [opens < closes]": "`<` needs a number or a string, not a weekday",
        'A <= [opens = "mon"]': "`=` cannot compare a weekday with a string",
        'A <= [opens = day("may")]': "test.kb:4:15: error: `may` is no day of the week",
        'from "shops.csv" map ?id : [opens = ?opens]': "`opens`: `never` is no day of the week",
    }.items():
        with pytest.raises(InputError, match=message):
            Base(FEATURES, text, folder=tmp_path)


@pytest.mark.parametrize(
    ("domain", "task", "reason"),
    [
        (None, 'satisfiable [day("mon") follows day("sun")]', "no concrete domain supports"),
        (None, "satisfiable [opens != closes]", "no concrete domain supports"),
        (StatedWeekdays(), "satisfiable [opens follows closes]", "only where the values are stated"),
        (Weekdays(), "satisfiable [exists t: price = t and opens = closes]", "numbers and weekdays together"),
    ],
)
def test_what_no_domain_supports_is_unknown(register, domain, task, reason):
    if domain:
        register(domain)
    answer = Base(FEATURES).ask(task)
    assert isinstance(answer, Unknown)
    assert reason in answer.reason


@pytest.mark.parametrize(("right", "predicate"), [(c.Number(Fraction(1)), "within"), (c.Text("1"), "=")])
def test_a_foreign_predicate_or_operand_is_never_guessed(right, predicate):
    test, vocabulary = c.Comparison((c.Number(Fraction(1)), right), (predicate,)), Vocabulary([])
    assert values.evaluate(test, {}, vocabulary) is None
    with pytest.raises(UndecidedError):
        values.solution([ValueConstraint(test, True, {})], vocabulary)


def test_numbers_and_strings_are_solved_together_and_shapes_apart():
    base = Base("feature x : real\nfeature s : string\nfeature loc : shape", 'a : [loc = wkt("POINT(0 0)")]')
    assert base.ask('[exists t: x = t^2 and s = "a"] <= [x >= 0] and [s < "b"]') is True
    assert isinstance(base.ask('a : [exists t: x = t and loc within wkt("POINT(0 0)")] or not [defined x]'), Unknown)
