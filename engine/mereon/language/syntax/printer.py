"""Concepts, roles, formulas and assertions as text that parses back."""

import unicodedata
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import assert_never

from mereon.language import concepts as c
from mereon.language.statements import Assertion, Holds, Member, Related

# Words that would be read as keywords in some place where a name may stand.
_RESERVED = frozenset(
    {"Thing", "Nothing", "not", "and", "or", "some", "only", "inverse", "this", "that", "defined", "exists", "forall"}
    | {"Self", "any", "self", "true", "false", "null", "types", "split", "desc", "mu", "nu", "μ", "\N{MICRO SIGN}", "ν"}
)
_ESCAPES = {"\n": "\\n", "\r": "\\r", "\t": "\\t", "\\": "\\\\"}
_OR, _AND, _TIGHT = range(3)
_SUM, _PRODUCT, _SIGNED, _PRIMARY = range(4)


def name(text: str) -> str:
    return text if text.isidentifier() and text not in _RESERVED else _quoted(text, "`")


def label(text: str) -> str:
    """A name where no keyword can stand."""
    return text if text.isidentifier() else _quoted(text, "`")


def instance(default: str, arguments: Sequence[str]) -> str:
    return label(default) + (f"({', '.join(map(label, arguments))})" if arguments else "")


def string(text: str) -> str:
    return _quoted(text, '"')


def _quoted(text: str, quote: str) -> str:
    is_composed = unicodedata.is_normalized("NFC", text)  # else reading it from a file would change it

    def escape(character: str) -> str:
        if character == quote:
            return "\\" + quote
        plain = (character.isprintable() and (is_composed or character.isascii())) or ord(character) > 0xFFFF
        return _ESCAPES.get(character) or (character if plain else f"\\u{ord(character):04x}")

    return quote + "".join(map(escape, text)) + quote


def subject(tree: c.Subject) -> str:
    if isinstance(tree, c.Individual):
        return _quoted(tree.name, "`") if tree.name.startswith("_") else name(tree.name)
    return "?" + name(tree.name) if isinstance(tree, c.Variable) else tree.name


def pattern(assertions: Iterable[Assertion]) -> str:
    return ", ".join(map(assertion, assertions))


def assertion(tree: Assertion) -> str:
    match tree:
        case Member():
            return f"{subject(tree.subject)} : {concept(tree.concept)}"
        case Related():
            return f"({subject(tree.subject)}, {subject(tree.target)}) : {role(tree.role)}"
        case Holds():
            return f"[{formula(tree.formula, anchored=True)}]"


def role(tree: c.Role) -> str:
    match tree:
        case c.RoleName():
            return name(tree.name)
        case c.Inverse():
            return f"inverse {role(tree.role)}"
        case c.FormulaRole():
            return f"[{formula(tree.formula)}]"
        case c.LiteralLabel():
            return term(tree.value)
        case c.AnyLabel():
            return "any"


def _group(text: str, needed: bool) -> str:
    return f"({text})" if needed else text


def tight_concept(tree: c.Concept) -> str:
    return concept(tree, _TIGHT)


def concept(tree: c.Concept, level: int = _OR) -> str:
    match tree:
        case c.Thing() | c.Nothing():
            return type(tree).__name__
        case c.Named() | c.Recursion():
            return name(tree.name)
        case c.Nominal():
            return f"{{{subject(tree.subject)}}}"
        case c.Bracket():
            return f"[{formula(tree.formula)}]"
        case c.Not():
            return f"not {tight_concept(tree.operand)}"
        case c.Known():
            return f"known ({concept(tree.operand)})"
        case c.And():
            return _group(" and ".join(map(tight_concept, tree.operands)), level > _AND)
        case c.Or():
            return _group(" or ".join(concept(operand, _AND) for operand in tree.operands), level > _OR)
        case c.Loop():
            return f"{role(tree.role)} some Self"
        case c.Some() | c.Only():
            return f"{role(tree.role)} {type(tree).__name__.lower()} {tight_concept(tree.filler)}"
        case c.Counting(bound, number, ((link, filler),)):
            return f"{role(link)} {bound} {number} {tight_concept(filler)}"
        case c.Counting():
            alternatives = ", ".join(f"{role(link)} to {concept(filler)}" for link, filler in tree.alternatives)
            return f"{tree.bound} {tree.number} of ({alternatives})"
        case c.Fixpoint():
            return _group(f"{tree.kind} {name(tree.variable)}. {concept(tree.body)}", level > _OR)
    assert_never(tree)


def formula(tree: c.Formula, level: int = _OR, *, anchored: bool = False) -> str:
    """In an `anchored` formula every chain starts at an individual, which then needs no braces."""

    def inner(operand: c.Formula, level: int) -> str:
        return formula(operand, level, anchored=anchored)

    def value(operand: c.Term) -> str:
        return term(operand, anchored=anchored)

    match tree:
        case c.Comparison():
            rest = zip(tree.operators, tree.operands[1:], strict=True)
            return value(tree.operands[0]) + "".join(f" {operator} {value(operand)}" for operator, operand in rest)
        case c.Topology():
            names = ", ".join(relation for relation in c.RCC8 if relation in tree.relations)
            return f"{value(tree.left)} {names if len(tree.relations) == 1 else f'{{{names}}}'} {value(tree.right)}"
        case c.Defined():
            return f"defined {value(tree.chain)}"
        case c.IsKind():
            return f"{value(tree.operand)} is {tree.kind}"
        case c.Negation():
            return f"not {inner(tree.operand, _TIGHT)}"
        case c.Conjunction():
            return _group(" and ".join(inner(operand, _TIGHT) for operand in tree.operands), level > _AND)
        case c.Disjunction():
            return _group(" or ".join(inner(operand, _AND) for operand in tree.operands), level > _OR)
        case c.Quantified():
            bound = ", ".join(map(name, tree.variables))
            return _group(f"{tree.quantifier} {bound}: {inner(tree.body, _OR)}", level > _OR)


def term(tree: c.Term, level: int = _SUM, *, anchored: bool = False) -> str:
    match tree:
        case c.Chain():
            return _chain(tree, anchored)
        case c.Number():
            text = _number(tree.value)
            return _group(text, "/" in text or (tree.value < 0 and level > _SIGNED))
        case c.Text():
            return string(tree.value)
        case c.Keyword():
            return tree.word
        case c.Bound():
            return "self" if tree.name == "self" else name(tree.name)
        case c.Variable():
            return subject(tree)
        case c.Geometry():
            return f"wkt({string(wkt(tree.data))})"
        case c.Shape():
            return f"shape({formula(tree.formula)})"
        case c.QuotedConstant():
            return f"{tree.keyword}({string(tree.text)})"
        case c.Measure():
            return f"{tree.name}({', '.join(term(one, anchored=anchored) for one in tree.operands)})"
        case c.Minus():
            return _group("-" + term(tree.operand, _SIGNED, anchored=anchored), level > _SIGNED)
        case c.Arithmetic("^", base, exponent):
            text = f"{term(base, _PRIMARY, anchored=anchored)}^{term(exponent, _SIGNED, anchored=anchored)}"
            return _group(text, level > _SIGNED)
        case c.Arithmetic(operator, left, right):
            own = _SUM if operator in "+-" else _PRODUCT
            text = f"{term(left, own, anchored=anchored)} {operator} {term(right, own + 1, anchored=anchored)}"
            return _group(text, level > own)
    assert_never(tree)


def _chain(tree: c.Chain, anchored: bool) -> str:
    steps = [_group(role(step), isinstance(step, c.Inverse)) for step in tree.roles]
    if isinstance(tree.root, c.Individual) and not anchored:
        steps.insert(0, f"{{{subject(tree.root)}}}")
    elif tree.root is not None:
        steps.insert(0, tree.root if isinstance(tree.root, str) else subject(tree.root))
    return ".".join([*steps, name(tree.feature)])


def _number(value: Fraction) -> str:
    """A decimal where there is one, and otherwise a quotient."""
    places = value.denominator.bit_length()
    scaled = abs(value) * 10**places
    if scaled.denominator != 1 or value.denominator == 1:
        return str(value)
    whole, part = divmod(scaled.numerator, 10**places)
    while part % 10 == 0:
        part, places = part // 10, places - 1
    return f"{'-' if value < 0 else ''}{whole}.{part:0{places}}"


def wkt(data: str | bytes) -> str:
    if isinstance(data, str):
        return data
    import shapely

    return str(shapely.to_wkt(shapely.from_wkb(data), rounding_precision=-1))


def plain(value: object) -> object:
    """A value as JSON has it. A number that a float cannot hold is text."""
    if not isinstance(value, Fraction):
        return value
    if value.denominator == 1:
        return int(value)
    exact = 1e-300 < abs(value) < 1e300 and Fraction(repr(float(value))) == value
    return float(value) if exact else _number(value)
