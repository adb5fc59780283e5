"""OWL's data ranges as concepts.

A data property is a plain role to *literal* nodes, so it need not be functional. A literal node has exactly one of
the features below, one for each value space.
"""

import math
import struct
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import combinations
from typing import Any
from xml.etree import ElementTree

from mereon.kb.formats.owl.owl_terms import OWL, RDF, RDFS, XSD, OwlLiteral, last_part
from mereon.language import concepts as c
from mereon.language import statements as s

_REAL, _DECIMAL, _RATIONAL = "owl:real", "xsd:decimal", "owl:rational"  # the last two only mark a number
_INTEGERS: dict[str, tuple[int | None, int | None]] = {
    "integer": (None, None),
    "nonNegativeInteger": (0, None),
    "positiveInteger": (1, None),
    "nonPositiveInteger": (None, 0),
    "negativeInteger": (None, -1),
}
for _name, _bits in (("Byte", 8), ("Short", 16), ("Int", 32), ("Long", 64)):
    _INTEGERS[_name.lower()] = (-(2 ** (_bits - 1)), 2 ** (_bits - 1) - 1)
    _INTEGERS[f"unsigned{_name}"] = (0, 2**_bits - 1)
_BOUNDS = {XSD + "minInclusive": ">=", XSD + "minExclusive": ">", XSD + "maxInclusive": "<=", XSD + "maxExclusive": "<"}
_OTHER_SPACES = {XSD + name for name in ("anyURI", "float", "double", "dateTime", "hexBinary", "base64Binary")} | {
    RDF + "XMLLiteral"
}


class Unusable(Exception):
    """An axiom has no translation."""


def _chain(feature: str) -> c.Chain:
    return c.Chain(None, (), feature)


def has(feature: str) -> c.Concept:
    return c.Bracket(c.Defined(_chain(feature)))


def _test(feature: str, symbol: str, value: Fraction | int | str) -> c.Concept:
    constant = c.Text(value) if isinstance(value, str) else c.Number(Fraction(value))
    return c.Bracket(c.Comparison((_chain(feature), constant), (symbol,)))


_WHOLE = c.Bracket(c.IsKind(_chain(_REAL), "integer"))


@dataclass
class Datatypes:
    """Translates data ranges and literals into concepts.

    It remembers which have been used, since the axioms between value spaces depend on that.
    """

    spaces: dict[str, str] = field(default_factory=dict)  # features, with their types
    fractions: set[Fraction] = field(default_factory=set)
    marks_numbers: bool = False
    finite: bool = False  # some range may have few members
    counted: dict[c.Role, None] = field(default_factory=dict)  # properties that may be asked for several values
    definitions: dict[str, Any] = field(default_factory=dict)

    def _space(self, feature: str, kind: str = "string") -> str:
        self.spaces[feature] = kind
        return feature

    def range(self, term: Any) -> c.Concept:
        match term:
            case str():
                return self._named(term)
            case ("DataIntersectionOf" | "DataUnionOf" as head, *parts):
                return (c.And if head == "DataIntersectionOf" else c.Or)(tuple(map(self.range, parts)))
            case ("DataComplementOf", inner):
                return c.Not(self.range(inner))
            case ("DataOneOf", *members):
                return c.Or(tuple(map(self.literal, members)))
            case ("DatatypeRestriction", str(base), *facets):
                self.finite = True
                return c.And((self._named(base), *map(self._facet, facets[::2], facets[1::2])))
        raise Unusable

    def _named(self, iri: str) -> c.Concept:
        name = iri.removeprefix(XSD)
        if iri in self.definitions:
            definition = self.definitions.pop(iri)  # so that a cyclic one is unusable
            try:
                return self.range(definition)
            finally:
                self.definitions[iri] = definition
        if iri == RDFS + "Literal":
            return c.Thing()
        if name in _INTEGERS:
            self._space(_REAL, "real")
            self.finite |= name != "integer"
            bounds = zip((">=", "<="), _INTEGERS[name], strict=True)
            return c.And((_WHOLE, *(_test(_REAL, symbol, bound) for symbol, bound in bounds if bound is not None)))
        if iri in (OWL + "real", OWL + "rational", XSD + "decimal"):
            self.marks_numbers |= iri != OWL + "real"
            return has({"decimal": _DECIMAL, OWL + "rational": _RATIONAL}.get(name, self._space(_REAL, "real")))
        if name == "boolean":
            return c.Or(tuple(self.literal(OwlLiteral(truth, iri)) for truth in "01"))
        if iri == RDF + "PlainLiteral":
            return c.Or((has(self._space("xsd:string")), has(self._space("rdf:langString"))))
        if name == "string" or iri in _OTHER_SPACES:
            return has(self._space(f"xsd:{last_part(iri)}"))
        raise Unusable

    def _facet(self, facet: str, value: Any) -> c.Concept:
        if facet in _BOUNDS and (number := self._number(value)) is not None:
            return _test(_REAL, _BOUNDS[facet], number)
        raise Unusable

    def _number(self, literal: Any) -> Fraction | None:
        if not isinstance(literal, OwlLiteral):
            raise Unusable
        name = literal.datatype.removeprefix(XSD)
        if name not in (*_INTEGERS, "decimal", OWL + "rational"):
            return None
        try:
            number = Fraction(literal.text.strip()) if "e" not in literal.text.lower() else Fraction("")
        except (ValueError, ZeroDivisionError):
            raise Unusable from None
        low, high = _INTEGERS.get(name, (None, None))
        if name in _INTEGERS and (
            number.denominator > 1 or (low is not None and number < low) or (high is not None and number > high)
        ):
            raise Unusable
        self._space(_REAL, "real")
        self.fractions.add(number)
        return number

    def literal(self, literal: Any) -> c.Concept:
        self.finite = True
        if (number := self._number(literal)) is not None:
            return _test(_REAL, "=", number)
        name, text = literal.datatype.removeprefix(XSD), literal.text
        if literal.datatype == RDF + "PlainLiteral":
            text, _, language = text.rpartition("@")
            return self.literal(OwlLiteral(text, XSD + "string", language))
        if literal.language:
            return _test(self._space("rdf:langString"), "=", f"{text}@{literal.language.lower()}")
        if name == "boolean" and text.strip() in ("true", "false", "1", "0"):
            return _test(self._space("xsd:boolean", "integer"), "=", int(text.strip() in ("true", "1")))
        if name in ("float", "double"):
            text = _floating(text, name)
        elif name == "hexBinary":
            text = text.strip().upper()
        elif literal.datatype == RDF + "XMLLiteral":
            name, text = "XMLLiteral", _canonical_xml(text)
        elif name not in ("string", "anyURI"):
            raise Unusable
        return _test(self._space(f"xsd:{name}"), "=", text)

    def background(self) -> Iterator[s.Statement]:
        """The features in use, and what OWL's datatype map says of them."""
        yield from (s.ValueFeature(name, kind) for name, kind in self.spaces.items())
        yield from (s.Inclusion(has(one), c.Not(has(other))) for one, other in combinations(self.spaces, 2))
        if "xsd:boolean" in self.spaces:
            yield s.Inclusion(has("xsd:boolean"), self._named(XSD + "boolean"))
        if self.marks_numbers:
            yield from (s.ValueFeature(name, "integer") for name in (_DECIMAL, _RATIONAL))
            for below, above in ((_WHOLE, _DECIMAL), (has(_DECIMAL), _RATIONAL), (has(_RATIONAL), _REAL)):
                yield s.Inclusion(below, has(above))
            for number in sorted(one for one in self.fractions if one.denominator > 1):
                ends = 10 ** number.denominator.bit_length() % number.denominator == 0
                yield s.Inclusion(
                    _test(_REAL, "=", number), has(_DECIMAL) if ends else c.And((has(_RATIONAL), c.Not(has(_DECIMAL))))
                )
        for role in self.counted if self.finite else ():
            several = c.Counting("min", 2, ((role, c.Thing()),))
            yield s.Unsupported("that counted values differ, where their range may be small", several)


def _canonical_xml(text: str) -> str:
    try:
        return ElementTree.canonicalize(f"<literal>{text}</literal>")
    except ElementTree.ParseError:
        raise Unusable from None


def _floating(text: str, kind: str) -> str:
    """One spelling for each float or double. Zero and minus zero differ."""
    try:
        value = float(text)
        return repr(struct.unpack("f", struct.pack("f", value))[0] if kind == "float" else value)
    except OverflowError:
        return repr(math.copysign(math.inf, value))
    except ValueError:
        raise Unusable from None
