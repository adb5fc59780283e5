"""Collects the names that a knowledge base uses, and what each is declared to be."""

from collections.abc import Callable, Iterable
from copy import copy
from fractions import Fraction

from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.metric import OWN_UNITS, Metric
from mereon.language.origins import InputError, Located, Origin
from mereon.language.roles import RoleNormaliser
from mereon.language.stated import Stated
from mereon.language.trees import find, walk

LITERAL = "rdfs:Literal"  # a node that has this feature is a value of OWL, and no individual
BLANK = "_:"  # begins the name of a blank node of OWL
# These have names of their own, or are templates for other statements.
_APART = (s.Label, s.Schema, s.Graph, s.GraphFile, s.Mapping)


class Vocabulary:
    """The concept names, roles, features and individuals of some statements, with their declarations.

    Raises InputError if a name is declared in two ways, or a role is defined by itself.
    """

    def __init__(
        self, statements: Iterable[Located[s.Statement]], metric: Callable[[], Metric] = lambda: OWN_UNITS
    ) -> None:
        self.metric = metric  # a function, since the choice looks at all the data and few tasks need it
        self.types: dict[str, str] = {}  # of the features with concrete values
        self.tolerances: dict[str, Fraction] = {}  # of the region features that have one
        self.thresholds: dict[str, Fraction] = {}  # of the predicates on images
        self.features: set[str] = set()  # between individuals
        self.definitions: dict[str, c.Role] = {}
        self.roles: set[str] = set()  # all that link individuals, features and defined roles included
        self.concepts: set[str] = set()
        self.individuals: dict[str, None] = {}  # in order of first appearance
        self.literal_roles: set[str] = set()  # they lead to literals; if there are any, all others lead to individuals
        self.aliases: set[str] = set()  # individuals that may be the same as others
        self.closed: set[str] = set()  # concept names, roles and features that hold only where they are stated
        self.stated: Stated | None = None  # where that is, if the statements are only a part of a knowledge base
        self._declared: dict[str, tuple[object, Origin]] = {}
        for entry in statements:
            self._declare(entry.item, entry.origin)
            if not isinstance(entry.item, _APART):
                self._collect(entry.item)
        for name in self.definitions:
            self._refuse_cycle(name)
        self.normaliser = RoleNormaliser(self.definitions)
        self.closed = set(map(self.normaliser.plain, self.closed))

    def is_blank(self, name: str) -> bool:
        """Whether the individual is a blank node of OWL, which has no name to answer with."""
        return name.startswith(BLANK) and name in self.aliases

    def tolerance(self, feature: str) -> Fraction:
        return self.tolerances.get(feature, Fraction(0))

    def with_individuals(self, individuals: Iterable[str]) -> "Vocabulary":
        other = copy(self)
        other.individuals = dict.fromkeys(individuals)
        return other

    def _declare(self, statement: s.Statement, origin: Origin) -> None:
        meaning: object
        match statement:
            case s.ValueFeature(name, meaning):
                self.types[name] = statement.type
                if (share := statement.tolerance) and self.tolerances.setdefault(name, share) != share:
                    raise InputError.at(origin, f"`{name}` already has another tolerance", "tolerance")
            case s.FunctionalRole(name):
                meaning = s.FunctionalRole
                self.features.add(name)
                self.roles.add(name)
            case s.RoleDefinition(name, meaning):
                self.definitions[name] = statement.role
                self.roles.add(name)
            case s.PlainRole(name):
                self.roles.add(name)
                return
            case s.Declaration("concepts", names):
                self.concepts.update(names)
                return
            case s.Declaration("literals", names):
                self.literal_roles.update(names)
                self.types[LITERAL] = "integer"
                return
            case s.Declaration("closed", names):
                self.closed.update(names)
                return
            case s.Declaration("aliases", names):
                self.aliases.update(names)
                self.individuals.update(dict.fromkeys(names))
                return
            case s.Threshold(name, distance):
                if self.thresholds.setdefault(name, distance) != distance:
                    raise InputError.at(origin, f"`{name}` already has another threshold", name)
                return
            case s.View(name):
                self.concepts.add(name)
                return
            case _:
                return
        earlier, place = self._declared.setdefault(name, (meaning, origin))
        if earlier != meaning:
            raise InputError.at(origin, f"`{name}` is declared differently at {place}", name)

    def _collect(self, statement: s.Statement) -> None:
        for node in walk(statement):
            if isinstance(node, c.Named):
                self.concepts.add(node.name)
            elif isinstance(node, c.Individual):
                self.individuals[node.name] = None
            elif isinstance(node, c.RoleName):
                self.roles.add(node.name)

    def _refuse_cycle(self, name: str) -> None:
        seen, stack = set(), [name]
        while stack:
            for role in find(self.definitions.get(stack.pop()), c.RoleName):
                if role.name == name:
                    raise InputError.at(self._declared[name][1], f"the role `{name}` is defined by itself", name)
                if role.name not in seen:
                    seen.add(role.name)
                    stack.append(role.name)
