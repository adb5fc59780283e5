"""Solves a network in a user's calculus, by `programs/rcc8/triples.lp`."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cache

from mereon.backends.solvers import ground_terms
from mereon.backends.solvers.incremental import GrowingProgram
from mereon.backends.solvers.user_programs import UserProgram, plain
from mereon.kb.formats import rule_files
from mereon.language.answers import UndecidedError
from mereon.language.networks import Pair, QualitativeCalculus
from mereon.language.origins import InputError

_MAX_RULES = 10_000_000
_PREDICATES = {("base", 1), ("identity", 1), ("converse", 2), ("composition", 3)}


class CompositionTable:
    """A user's calculus, read from the facts base/1, identity/1, converse/2 and composition/3 of an ASP file.

    Raises InputError if the file does not give a calculus.
    """

    def __init__(self, file: str) -> None:
        model = next(UserProgram([rule_files.read(file)]).models("", 1), None)
        atoms = [one for one in map(plain, model.atoms if model else ()) if (one[0], len(one) - 1) in _PREDICATES]
        for name, arity in sorted(_PREDICATES - {(one[0], len(one) - 1) for one in atoms}):
            raise InputError(f"error: {file} is not a calculus: it has no facts of {name}/{arity}")
        self.calculus = QualitativeCalculus(tuple(str(one[1]) for one in atoms if one[0] == "base"), file)
        bits = {name: bit for bit, name in enumerate(self.calculus.relations)}
        for stray in sorted({str(name) for one in atoms for name in one[1:]} - bits.keys()):
            raise InputError(f"error: {file} uses `{stray}`, which is not one of its base relations")
        rows = [(name, [bits[str(one)] for one in arguments]) for name, *arguments in atoms]
        self._converses = {row[0]: row[1] for name, row in rows if name == "converse"}
        for name in (name for name, bit in bits.items() if self._converses.get(self._converses.get(bit, -1)) != bit):
            raise InputError(f"error: in {file}, `{name}` is not the converse of its converse")
        self.identity = sum(1 << row[0] for name, row in rows if name == "identity")
        self.facts = "".join(f"{name}({','.join(map(str, row))})." for name, row in rows)

    def converse(self, label: int) -> int:
        return sum(1 << other for bit, other in self._converses.items() if label >> bit & 1)


@cache
def table(file: str) -> CompositionTable:
    return CompositionTable(file)


class TableSearch:
    """Solves a network by applying a composition table to all triples of regions.

    It has the methods of `NetworkSearch`, but its scenario lists every pair.
    """

    def __init__(self, own: CompositionTable, size: int, stated: Mapping[Pair, int]) -> None:
        self._bits = range(len(own.calculus.relations))
        if size**3 * len(self._bits) ** 2 > 6 * _MAX_RULES:
            raise UndecidedError(f"a table on all triples of {size:,} regions needs more than {_MAX_RULES:,} rules")
        facts = [own.facts, f"region(0..{size - 1}). #show scenario/3."]
        facts += [f"relates({x},{y},{at})." for at, (x, y) in enumerate(stated)]
        facts += [
            f"member({at},{bit})." for at, one in enumerate(stated.values()) for bit in self._bits if one >> bit & 1
        ]
        self._program = GrowingProgram(["rcc8/triples"], "".join(facts))
        self._stated = stated
        self._atoms: list[str] = []
        self.blamed: list[int] = []

    def switches(self, demands: Sequence[tuple[Pair, int]]) -> list[int]:
        return self._program.switches(
            [[f"scenario({x},{y},{bit})" for bit in self._bits if not label >> bit & 1] for (x, y), label in demands]
        )

    def solve(self, switches: Sequence[int] = ()) -> bool:
        atoms, self.blamed = self._program.solve(switches)
        self._atoms = atoms or []
        return atoms is not None

    def scenario(self) -> Iterator[tuple[Pair, int]]:
        return (((x, y), 1 << bit) for _, x, y, bit in map(ground_terms.parse, self._atoms) if x < y)

    def relations(self, pairs: Collection[Pair]) -> Iterator[tuple[Pair, int]]:
        return (found for found in self.scenario() if found[0] in pairs)

    def suspect_pairs(self) -> set[Pair]:
        return set(self._stated)
