"""The features of the language, and the one pass that lists those in use.

A procedure names the features that it supports, and runs only where the input uses no other. So a new construct is
unfit for every procedure until someone adds it there. For `Park <= hasLake some [area > 2]` the pass finds inclusions,
concept names, `some` and numbers.

(The field also calls a functional role a feature. Those are `FunctionalRole` and `ValueFeature` in `statements`.)
"""

from collections.abc import Iterator
from enum import Enum

from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language import tasks as t
from mereon.language.trees import walk
from mereon.language.value_types import CONTACT_PREDICATES, sort_of_constant
from mereon.language.vocabulary import Vocabulary


class Feature(Enum):
    """Something that a statement or a task can use. Its value is how a message names it."""

    # Concepts
    CONCEPT_NAME = "concept names"
    CONJUNCTION = "`and`"
    DISJUNCTION = "`or`"
    NEGATION = "`not`"
    NOTHING = "`Nothing`"
    EXISTENTIAL = "`some`"
    UNIVERSAL = "`only`"
    COUNTING = "counting"
    COUNTING_ALTERNATIVES = "counting over alternatives"
    NOMINAL = "nominals"
    SELF_LOOP = "`Self`"
    KNOWN = "`known`"  # worked out before a task reaches a procedure
    FIXPOINT = "fixpoints"
    # Roles
    INVERSE_ROLE = "inverse roles"
    DEFINED_ROLE = "roles that a formula defines"
    FUNCTIONAL_ROLE = "features between individuals"
    DOMAIN_AND_RANGE = "domains and ranges"
    ROLE_INCLUSION = "role inclusions"
    TRANSITIVE_ROLE = "transitive roles"
    ROLE_CHAIN = "role chains"
    DISJOINT_ROLES = "disjoint roles"
    # Tests on values
    NUMBERS = "numbers"
    STRINGS = "strings"
    SHAPES = "shapes"
    REGIONS = "regions"
    IMAGES = "images"
    FURTHER_DOMAIN = "the values of a further concrete domain"  # one that has a signature, but no feature of its own
    GEOMETRY = "`wkt` geometries"
    SEMI_ALGEBRAIC_SET = "`shape` formulas"
    MEASURE = "`area`, `length` and `distance`"
    CONTACT_TEST = "`touches`, `overlaps` and `crosses`"
    ARITHMETIC = "arithmetic"
    QUANTIFIED_TEST = "`exists` and `forall`"
    BOOLEAN_TEST = "`or` and `not` within a bracket"
    CONSTANT_TEST = "tests between constants"
    VALUE_PATH = "paths to the values of other individuals"
    DEFINED_ROLE_IN_PATH = "paths along a role that a formula defines"
    NAMED_VALUE = "tests on the value of a named individual or a variable"
    TOTAL_FEATURE = "total features"
    TOLERANCE = "tolerances"
    # Axioms and facts
    INCLUSION = "inclusions"
    EQUIVALENCE = "equivalences"
    VIEW = "views"
    CONCEPT_ASSERTION = "concept assertions"
    ROLE_ASSERTION = "role assertions"
    VALUE_ASSERTION = "brackets as assertions"
    MAPPING = "mappings"
    CLOSED = "`closed`"
    ALIASES = "`aliases`"
    BLANK_NODE = "blank nodes"
    LITERALS = "`literals`"
    UNSUPPORTED_AXIOM = "`unsupported` axioms"
    EXISTENTIAL_VARIABLE = "`_` variables"
    # What bears only on the tasks about it
    DEFAULT = "defaults"
    PRIORITY = "`prefer`"
    SPECIFICITY = "specificity"
    DESCRIPTION = "descriptions"
    GRAPH_SCHEMA = "graphs and schemas"
    # No procedure may support this one.
    UNLISTED = "a construct that is missing from the list of features"


F = Feature

# Groups, from which procedures put together what they support.
ALC = frozenset({F.CONCEPT_NAME, F.CONJUNCTION, F.DISJUNCTION, F.NEGATION, F.NOTHING, F.EXISTENTIAL, F.UNIVERSAL})
CONCEPT_AXIOMS = frozenset({F.INCLUSION, F.EQUIVALENCE, F.VIEW, F.DOMAIN_AND_RANGE, F.TOTAL_FEATURE})
ASSERTIONS = frozenset({F.CONCEPT_ASSERTION, F.ROLE_ASSERTION, F.VALUE_ASSERTION, F.MAPPING})
SCALAR_TESTS = frozenset({F.NUMBERS, F.STRINGS, F.ARITHMETIC, F.QUANTIFIED_TEST, F.BOOLEAN_TEST, F.CONSTANT_TEST})

_BY_VALUE_TYPE = {
    "integer": F.NUMBERS,
    "real": F.NUMBERS,
    "string": F.STRINGS,
    "shape": F.SHAPES,
    "region": F.REGIONS,
    "image": F.IMAGES,
}
_BY_DECLARATION = {"concepts": None, "aliases": F.ALIASES, "literals": F.LITERALS, "closed": F.CLOSED}

# The feature that every node of a kind has. None is for nodes that only hold others, or whose details decide.
_BY_KIND: dict[type, Feature | None] = {
    **dict.fromkeys(t.KINDS),  # a procedure lists the kinds of task that it answers apart from its features
    c.Named: F.CONCEPT_NAME,
    c.And: F.CONJUNCTION,
    c.Or: F.DISJUNCTION,
    c.Not: F.NEGATION,
    c.Nothing: F.NOTHING,
    c.Some: F.EXISTENTIAL,
    c.Only: F.UNIVERSAL,
    c.Counting: F.COUNTING,
    c.Nominal: F.NOMINAL,
    c.Known: F.KNOWN,
    c.Measure: F.MEASURE,
    c.Loop: F.SELF_LOOP,
    c.Fixpoint: F.FIXPOINT,
    c.Recursion: F.FIXPOINT,
    c.Inverse: F.INVERSE_ROLE,
    c.FormulaRole: F.DEFINED_ROLE,
    c.Number: F.NUMBERS,
    c.Text: F.STRINGS,
    c.Topology: F.REGIONS,
    c.Image: F.IMAGES,
    c.Geometry: F.GEOMETRY,
    c.Shape: F.SEMI_ALGEBRAIC_SET,
    c.Arithmetic: F.ARITHMETIC,
    c.Minus: F.ARITHMETIC,
    c.IsKind: F.ARITHMETIC,
    c.Quantified: F.QUANTIFIED_TEST,
    c.Negation: F.BOOLEAN_TEST,
    c.Disjunction: F.BOOLEAN_TEST,
    c.Blank: F.EXISTENTIAL_VARIABLE,
    s.Member: F.CONCEPT_ASSERTION,
    s.Related: F.ROLE_ASSERTION,
    s.Holds: F.VALUE_ASSERTION,
    s.FunctionalRole: F.FUNCTIONAL_ROLE,
    s.RoleInclusion: F.ROLE_INCLUSION,
    s.RoleChain: F.ROLE_CHAIN,
    s.DisjointRoles: F.DISJOINT_ROLES,
    s.Inclusion: F.INCLUSION,
    s.Equivalence: F.EQUIVALENCE,
    s.View: F.VIEW,
    s.Mapping: F.MAPPING,
    s.Unsupported: F.UNSUPPORTED_AXIOM,
    s.Default: F.DEFAULT,
    s.Prefer: F.PRIORITY,
    s.Description: F.DESCRIPTION,
    **dict.fromkeys([s.Label, s.Schema, s.Graph, s.GraphFile, s.SchemaEdge, s.GraphEdge], F.GRAPH_SCHEMA),
    **dict.fromkeys([s.NodeConstraint, c.Keyword, c.LiteralLabel, c.AnyLabel], F.GRAPH_SCHEMA),
    **dict.fromkeys([c.Thing, c.Individual, c.Variable, c.RoleName, c.Bracket, c.Chain, c.Bound, c.Defined]),
    **dict.fromkeys([c.Comparison, c.Conjunction, s.Facts, s.Source, s.Table, s.Import, s.Threshold]),
    **dict.fromkeys([s.ValueFeature, s.PlainRole, s.RoleDefinition, s.Declaration]),
}


def features_of(tree: object, vocabulary: Vocabulary) -> set[Feature]:
    """Those of a statement or a task whose roles are in normal form. A role's definition counts where it is used."""
    if isinstance(tree, s.RoleDefinition):
        return set()
    if isinstance(tree, s.Label | s.Schema | s.Graph):
        return {F.GRAPH_SCHEMA}
    found: set[Feature | None] = set()
    for node in walk(tree):
        found.add(_BY_KIND[type(node)] if type(node) in _BY_KIND else _unlisted(node))
        found.update(_details(node, vocabulary))
    return {feature for feature in found if feature}


def _unlisted(node: object) -> Feature:
    return F.FURTHER_DOMAIN if sort_of_constant(node) else F.UNLISTED


def _details(node: object, vocabulary: Vocabulary) -> Iterator[Feature | None]:
    if isinstance(node, c.Comparison) and node.operators[0] in CONTACT_PREDICATES:
        yield F.CONTACT_TEST
    match node:
        case c.Chain(root, steps, feature):
            yield _BY_VALUE_TYPE.get(vocabulary.types[feature], F.FURTHER_DOMAIN)
            yield F.NAMED_VALUE if isinstance(root, c.Subject) else None
            yield F.VALUE_PATH if steps else None
            for role in map(vocabulary.normaliser.role, steps):
                if isinstance(role, c.FormulaRole):
                    yield from (F.DEFINED_ROLE_IN_PATH, *features_of(role, vocabulary))
        case c.Comparison() | c.Topology() if not any(isinstance(one, c.Chain | c.Bound) for one in walk(node)):
            yield F.CONSTANT_TEST
        case c.Counting(_, _, alternatives) if len(alternatives) > 1:
            yield F.COUNTING_ALTERNATIVES
        case s.ValueFeature(_, kind, total, tolerance):
            yield from (F.TOTAL_FEATURE, _BY_VALUE_TYPE.get(kind, F.FURTHER_DOMAIN)) if total else ()
            yield F.TOLERANCE if tolerance else None
        case s.FunctionalRole(_, ends, total):
            yield from (F.DOMAIN_AND_RANGE if ends else None, F.TOTAL_FEATURE if total else None)
        case s.PlainRole(_, ends, transitive):
            yield from (F.DOMAIN_AND_RANGE if ends else None, F.TRANSITIVE_ROLE if transitive else None)
        case s.Declaration(kind, names):
            yield _BY_DECLARATION.get(kind, F.UNLISTED)
            yield F.BLANK_NODE if any(map(vocabulary.is_blank, names)) else None
        case t.Extensions(specificity=True) | t.Consequence(specificity=True) | t.Answers(specificity=True):
            yield F.SPECIFICITY
