import re
import unicodedata
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, note, strategies

from generators import Writer
from mereon import InputError
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language import tasks as t
from mereon.language.syntax.statement_printer import statement
from support import Base, randoms, statements

LANGUAGE = Path(__file__).with_name("language.kb").read_text(encoding="utf-8")
A, B, C = map(c.Named, "ABC")
R = c.RoleName("r")


def concept(text):
    return statements(f"a : {text}")[0].pattern[0].concept


def reparsed(tree):
    (again,) = statements(statement(tree))
    return again


def test_every_form_prints_and_parses_back():
    trees = statements(LANGUAGE)
    assert [reparsed(tree) for tree in trees] == trees
    assert {type(tree) for tree in trees} == {*s.Statement.__args__, t.Ask}


@given(randoms)
def test_random_assertions_parse_back(random):
    writer = Writer(random, roles=["r", "inverse r", "[this.loc po that.f.loc]"], chains=["loc", "(inverse r).f.loc"])
    (tree,) = statements(writer.assertion(4))
    assert reparsed(tree) == tree


KEYWORDS = sorted(set(re.findall(r"[A-Za-z]+", LANGUAGE)))


@given(strategies.text(min_size=1) | strategies.sampled_from(KEYWORDS), strategies.text())
def test_any_text_is_a_name_or_a_string(name, text):
    assert_usable_as_name(unicodedata.normalize("NFC", name), text)


def test_every_keyword_is_also_a_name():
    for word in KEYWORDS:
        assert_usable_as_name(word, word)


def assert_usable_as_name(name, text):
    named, role, individual = c.Named(name), c.RoleName(name), c.Individual(name)
    bracket = c.Bracket(c.Comparison((c.Chain(None, (role,), name), c.Chain(None, (), name), c.Text(text)), ("=", "=")))
    filler = c.And((c.Not(named), c.Some(role, named), c.Only(c.Inverse(role), c.Or((named, bracket)))))
    for tree in (
        s.Facts((s.Member(individual, filler), s.Related(individual, individual, role))),
        s.Inclusion(named, named),
        s.Equivalence(c.Some(role, named), named),
        s.Default(name, named, (named, filler), named),
        t.Ask(s.Inclusion(named, named)),
        t.Ask(t.Entailed((s.Member(individual, named),))),
        t.Ask(t.Consequence("skeptical", (s.Member(c.Variable(name), named),), True)),
    ):
        assert reparsed(tree) == tree


def test_precedence():
    assert concept("not A and r some B or C") == c.Or((c.And((c.Not(A), c.Some(R, B))), C))
    assert concept("A and mu X. B or r some X") == c.And(
        (A, c.Fixpoint("mu", "X", c.Or((B, c.Some(R, c.Recursion("X"))))))
    )
    assert concept("[-f^2 + 1 * 2 = 0]") == concept("[((-(f^2)) + (1 * 2)) = 0]")


def test_aliases():
    assert statements("¬A ⊓ ⊤ ⊑ ⊥ ⊔ μX. r some X") == statements("not A and Thing <= Nothing or mu X. r some X")
    assert statements("A ≡ ν X. [f ≤ 1 ⊓ f ≥ 0 ⊓ f ≠ 0.5]") == statements("A = nu X. [f <= 1 and f >= 0 and f != 0.5]")


def test_decimals_are_exact():
    assert concept("[f = 0.1]").formula.operands[1] == c.Number(Fraction(1, 10))


def test_comments_and_blank_lines_do_not_end_a_statement():
    assert statements("a : A  # one\n\n# two\n\tand `#B`\r\nb : B") == statements("a : A and `#B`\nb : B")


def test_an_error_shows_file_line_column_and_the_line():
    with pytest.raises(InputError) as caught:
        statements("a : A\nb : A\n  and (B or )\n")
    assert (
        str(caught.value) == "test.kb:3:13: error: expected a concept, found `)`\n      and (B or )\n                ^"
    )


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ("featur f : region", "1:1", "did you mean `feature`"),
        ("feature f : regoin", "1:13", "`region`"),
        ("# why\n  a : A", "2:3", "first column"),
        ('a : [name = "x]', "1:13", "never closed"),
        ("a : A $", "1:7", "unexpected character"),
        ("a : " + "(" * 100_000, "1:", "nested"),
        ("a : [" + "(" * 100_000, "1:", "nested"),
        ("a : [f = 1e999999999]", "1:10", "digits"),
        ("default d: if A", "1:16", "`assume`"),
        ("feature loc : region\na : [lco tpp loc]", "2:6", "did you mean `loc`"),
        ("feature n : integer\na : [n tpp n]", "2:6", "needs a region"),
        ('feature n : integer\na : [n = "x"]', "2:6", "cannot compare"),
        ("feature n : integer\na : n some A", "2:5", "has values"),
        ("feature n : integer\nfeature n : real", "2:9", "declared differently at test.kb:1"),
        ("feature n : integer\nrole r = [n < that.n]", "2:11", "`this.` or `that.`"),
        ("feature n : integer\na : [this.n < 1]", "2:6", "belong in a role"),
        ("feature n : integer\n[n < 1]", "2:", "expected"),
        ("role r = inverse q\nrole q = r", "1:6", "defined by itself"),
        ('feature g : region\na : [g = wkt("POINT(1 2)")]', "2:10", "points or lines"),
        ('feature g : region\na : [g = wkt("POLYGON((0 0")]', "2:10", "not WKT"),
        ('feature g : region\na : [g = wkt("POLYGON EMPTY")]', "2:10", "empty"),
        ('feature g : region\na : [g = wkt("POLYGON((0 0, 1 1, 1 0, 0 1, 0 0))")]', "2:10", "Self-intersection"),
        ("?x : A", "1:1", "belongs in a default"),
        ("default d: assume A\ndefault d: assume B", "2:9", "already a default"),
        ("default one: assume A\nprefer one over onee", "2:17", "did you mean `one`"),
        ("default d: assume A\ndefault e: assume B\nprefer d over e\nprefer e over d", "4:1", "cycle"),
        ("default d: if (?y, ?z) : r assume A", "1:9", "which one"),
        ('import "nowhere.kb"', "1:8", "cannot read nowhere.kb"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_input_is_located(text, place, cause):
    with pytest.raises(InputError) as caught:
        Base(text)
    assert str(caught.value).startswith(f"test.kb:{place}")
    assert cause in str(caught.value).splitlines()[0]


DECLARATIONS = "".join(
    f"feature {name} : {kind}\n"
    for kind, names in {
        "real": "age width height price rating",
        "region": "loc has_area",
        "string": "name",
        "image": "photo",
    }.items()
    for name in names.split()
)


@pytest.mark.slow
@given(randoms)
def test_damaged_input_gives_an_answer_or_a_located_error(random):
    pieces = re.findall(r"\w+|\s+|.", LANGUAGE)
    for tree in random.sample(statements(LANGUAGE), 12):
        words = re.findall(r"\w+|\s+|.", statement(tree))
        for _ in range(random.randint(0, 2)):
            at = random.randrange(len(words))
            words[at : at + 1] = random.choice([[""], [random.choice(pieces)], [words[at], " ", random.choice(pieces)]])
        note(text := "".join(words))
        try:
            base = Base(DECLARATIONS, text)
            for task in [text[4:]] if text.startswith("ask ") else ["consistent", "count extensions"]:
                base.ask(task)
        except InputError as error:
            assert re.match(r"(test\.kb|task):\d+:\d+: error: |error: the knowledge base is inconsistent", str(error))
