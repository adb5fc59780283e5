"""The interface that each concrete domain implements. `values.DOMAINS` lists the implementations."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from mereon.language import concepts as c
from mereon.language.answers import UndecidedError
from mereon.language.value_constraints import UnknownValue, ValueConstraint
from mereon.language.value_types import EQUALITIES, Signature
from mereon.language.vocabulary import Vocabulary

NO_PLACE_FOR_GEOMETRY = "a geometry can fill only a region or a shape"
Solution = dict[UnknownValue, c.Formula]  # for each unknown a formula that pins its value down, such as `?value = 3`


class CellContext(NamedTuple):
    """What a domain may use while it reads a cell."""

    find_file: Callable[[str], Path]  # the file that a cell names, seen from the table's folder
    warn: Callable[[str], None]  # the rows that get the same warning are reported together


class KnownTest(NamedTuple):
    """A test whose operands all belong to one domain, such as `age < 18` where the age is stated."""

    formula: c.Comparison | c.Topology
    operands: list[Any]  # the formula's, with constants in the place of features and variables
    values: Mapping[Any, object]  # the constants for those features and variables, also within arithmetic

    def steps(self) -> Iterator[tuple[Any, str, Any]]:
        """Each predicate of a comparison between its operands: `1 < 2 <= 3` has `(1, "<", 2)` and `(2, "<=", 3)`."""
        assert isinstance(self.formula, c.Comparison)
        for predicate, (left, right) in zip(self.formula.operators, pairwise(self.operands), strict=True):
            yield left, predicate, right


class ConcreteDomain(ABC):
    """A set of values with predicates on them, such as the numbers with their order.

    A domain is only given tests that it `supports`. Where it has no proof, it raises UndecidedError.
    """

    name: str  # in the plural, for messages
    signature: Signature  # its feature types, constants and predicates
    solver: str | None = None  # domains that name the same one can solve constraints that mix their values

    def supports(self, test: c.Formula) -> bool:
        """Whether it gives a meaning to a test whose operands are its own values."""
        known = (*EQUALITIES, *self.signature.predicates)
        return isinstance(test, c.Comparison) and all(predicate in known for predicate in test.operators)

    @abstractmethod
    def read_text(self, text: str, kind: str, context: CellContext) -> c.Term | None:
        """The value that a cell gives a feature of the type `kind`, or None for none. Raises ValueError with the cause.

        The text of a constant such as `image("beach.png")` is read in the same way.
        """

    def read_wkb(self, data: bytes, kind: str, context: CellContext) -> c.Term | None:
        """The same for a cell that holds a geometry."""
        raise ValueError(NO_PLACE_FOR_GEOMETRY)

    def admits(self, constant: Any, kind: str) -> bool:
        """Whether a feature of this type can have the constant as its value, as an integer cannot have 0.5."""
        return True

    def files(self, constant: Any) -> list[Path]:
        """The files on whose content the constant's meaning depends."""
        return []

    @abstractmethod
    def evaluate(self, test: KnownTest, vocabulary: Vocabulary) -> bool | None:
        """The test's truth, or None to leave it to a solver."""

    def solution(self, constraints: Sequence[ValueConstraint], vocabulary: Vocabulary) -> Solution | None:
        """Values for the unknowns that satisfy all the constraints, or None if it is proved that there are none."""
        raise UndecidedError(f"tests on {self.name} are decided only where the values are stated")
