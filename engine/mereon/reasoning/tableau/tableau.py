"""One knowledge base as the input of the tableau programs."""

from collections.abc import Collection, Iterable, Sequence
from functools import cached_property

from mereon.domains.regions import Atlas
from mereon.logic import concepts as c
from mereon.logic import statements as s
from mereon.logic.vocabulary import Vocabulary
from mereon.reasoning.tableau.facts import Facts
from mereon.reasoning.tableau.table import ALONE, CONSTANT, TOP
from mereon.reasoning.tableau.terminology import Terminology
from mereon.reasoning.tableau.translator import ROOT, Claim, Translator
from mereon.solvers import answer_sets
from mereon.solvers.ground import GroundProgram, ground

_PROGRAMS = ("rcc8/relations", "rcc8/network", "alcrp/concepts", "alcrp/roles", "alcrp/regions")
_STEPS = (("base", "propagate"), ("settle",), ("propagate", "search"))


class Tableau:
    """A probe is a numbered set of claims that the solver can switch on and off."""

    def __init__(self, statements: Sequence[s.Statement], vocabulary: Vocabulary, atlas: Atlas) -> None:
        self.translator = translator = Translator(vocabulary)
        self.table = translator.table
        self.named = {node: name for name, node in translator.nodes.items()}
        self.terminology = Terminology(translator, statements)
        self.facts = Facts(translator)
        for statement in statements:
            if isinstance(statement, s.Facts):
                for assertion in statement.pattern:
                    self.facts.add(assertion)
        self.atlas = atlas
        self.located = {
            (node, translator.has_value(feature)): atlas.number(value)
            for (node, feature), value in self.facts.values.items()
            if isinstance(value, c.Geometry) and vocabulary.types[feature] == "region"
        }
        self.probes: list[tuple[Claim, ...]] = [()]  # 0 stands for the facts alone
        self._numbers: dict[tuple[Claim, ...], int] = {}
        self._map = (-1, "")
        self._causes: dict[frozenset[int], list[str]] = {}

    def probe(self, claims: Iterable[Claim], introducing: Iterable[int] = ()) -> int:
        """`introducing` lists nodes that the claims speak of. Those that are not named exist only under the probe."""
        fresh = (Claim(node, ALONE, TOP) for node in introducing if node not in self.named)
        key = tuple(sorted({*claims, *fresh}))
        if (number := self._numbers.get(key)) is None:
            number = self._numbers[key] = len(self.probes)
            self.probes.append(key)
        return number

    def denial(self, claim: Claim, introducing: Iterable[int] = ()) -> int:
        """The probe that is refuted where the claim is entailed."""
        return self.probe([self.translator.negated(claim)], introducing)

    def denies_a_fact(self, probe: int) -> bool:
        """Whether the probe negates something told in so many words, which needs no solver."""
        negate = self.table.negate
        return any(
            (node, partner, negate(concept)) in self.facts.claims for node, partner, concept in self.probes[probe]
        )

    def ground(self, probes: Collection[int], refinements: str) -> GroundProgram:
        lines = [self.table.facts(self._roots(probes)), self._told, self._regions(), refinements]
        for probe in probes:
            lines.append(f"probe({probe}).")
            lines += [f"asserts({probe},{node},{partner},{concept})." for node, partner, concept in self.probes[probe]]
        return ground(_PROGRAMS, "".join(lines), _STEPS)

    def unrestricted(self, probes: Iterable[int]) -> list[str]:
        """The reasons, if any, why witnesses may go on for ever."""
        roots = self._roots(probes)
        if roots not in self._causes:
            facts = self.table.facts(roots) + "".join(f"root({root})." for root in roots)
            self._causes[roots] = sorted(
                answer_sets.consequences(["alcrp/restricted"], facts, "unrestricted", in_all=True)
            )
        return self._causes[roots]

    def _roots(self, probes: Iterable[int]) -> frozenset[int]:
        return self._told_concepts.union(claim.concept for probe in probes for claim in self.probes[probe])

    @cached_property
    def _told_concepts(self) -> frozenset[int]:
        return frozenset(claim.concept for claim in self.facts.claims)

    @cached_property
    def _told(self) -> str:
        existence = [Claim(node, ALONE, TOP) for node in self.named or [ROOT]]  # no world is empty
        return "".join(
            f"told({node},{partner},{concept})." for node, partner, concept in [*existence, *self.facts.claims]
        )

    def _regions(self) -> str:
        constants = self.translator.constants
        if self._map[0] != len(constants):
            located = self.located | {(node, CONSTANT): self.atlas.number(shape) for shape, node in constants.items()}
            used = set(located.values())
            lines = [f"located({node},{feature},{region})." for (node, feature), region in located.items()]
            lines += [f"geometry({x},{y},{name})." for x, y, name in self.atlas.pairs() if x in used and y in used]
            self._map = len(constants), "".join(lines)
        return self._map[1]
