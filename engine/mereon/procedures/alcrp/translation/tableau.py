"""Holds one knowledge base in numbers, and grounds the programs of `programs/alcrp` on it."""

from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from mereon.backends.domains.spatial_index import SpatialIndex
from mereon.backends.solvers import answer_sets
from mereon.backends.solvers.ground import GroundProgram, ground
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.vocabulary import LITERAL, Vocabulary
from mereon.procedures.alcrp.translation import literal_nodes
from mereon.procedures.alcrp.translation.absorption import AbsorbedTBox
from mereon.procedures.alcrp.translation.concept_table import ALONE, CONSTANT, TOP
from mereon.procedures.alcrp.translation.encoding import Encoding
from mereon.procedures.alcrp.translation.propagation import clashes_with_negation
from mereon.procedures.alcrp.translation.told_facts import ToldFacts
from mereon.procedures.alcrp.translation.translator import ROOT, Claim, ConceptTranslator

_NODE = ("alcrp/concepts", "alcrp/successors")
_PROGRAMS = (*_NODE, "alcrp/roles", "alcrp/regions", "rcc8/relations", "rcc8/network")
_ANALYSIS = ("alcrp/fragments", "alcrp/paths")
_STEPS = (("base", "propagate"), ("settle",), ("propagate", "search"))


class Fragment(NamedTuple):
    """What fragments.lp finds out about the concepts in use: how they are decided, and whether that must end."""

    facts: str  # the concept table, and the choice of procedure
    unrestricted: list[str]  # the reasons, if any, why witnesses may go on for ever
    uses: list[str]
    merging: bool  # whether two nodes may turn out to be one
    modal: frozenset[str]  # roles
    local: bool  # whether no concept reaches a node that is unrelated to its own
    concepts: frozenset[int]  # all that `facts` describes
    programs: tuple[str, ...]  # that any search needs beside its own

    def is_as_easy(self, other: "Fragment") -> bool:
        """Whether it is decided, by the procedures of the other."""
        return not self.unrestricted and self.merging == other.merging and self.modal >= other.modal


class Tableau:
    """The axioms and facts of a knowledge base, and the assumptions that questions have added.

    An *assumption* is a numbered set of claims that the solver can switch on and off; the programs call it a `probe`.
    Every question is about assumptions. For example, `a : C` is entailed if the assumption `a : not C` has no model.
    """

    def __init__(self, statements: Sequence[s.Statement], vocabulary: Vocabulary, spatial_index: SpatialIndex) -> None:
        self.translator = translator = ConceptTranslator(vocabulary)
        self.table = translator.table
        self.individuals = list(translator.nodes.values()) or [ROOT]  # no world is empty
        self.named = {node: name for name, node in translator.nodes.items() if not vocabulary.is_blank(name)}
        self.terminology = AbsorbedTBox(translator, statements)
        self.facts = ToldFacts(translator)
        for statement in statements:
            if isinstance(statement, s.Facts):
                for assertion in statement.pattern:
                    self.facts.add(assertion)
        self.spatial_index = spatial_index
        self.located = {
            (node, translator.has_value(feature)): spatial_index.number(value, vocabulary.tolerance(feature))
            for (node, feature), value in self.facts.values.items()
            if isinstance(value, c.Geometry | c.Shape) and vocabulary.types[feature] == "region"
        }
        self.assumptions: list[tuple[Claim, ...]] = [()]  # 0 stands for the facts alone
        self._numbers: dict[tuple[Claim, ...], int] = {}
        self.explicit = False  # whether to make witnesses on modal roles too
        self._fragments: dict[frozenset[int], Fragment] = {}

    def assumption(self, claims: Iterable[Claim], introducing: Iterable[int] = ()) -> int:
        """The number for these claims. Of the nodes in `introducing`, the unnamed ones exist only while it is on."""
        fresh = (claim for node in introducing if node not in self.named for claim in self._existence(node))
        key = tuple(sorted({*claims, *fresh}))
        if (number := self._numbers.get(key)) is None:
            number = self._numbers[key] = len(self.assumptions)
            self.assumptions.append(key)
        return number

    def _existence(self, node: int) -> set[Claim]:
        return {Claim(node, ALONE, TOP), Claim(node, ALONE, self.translator.individuality)}

    def denial(self, claim: Claim, introducing: Iterable[int] = ()) -> int:
        """The assumption that is refuted where the claim is entailed."""
        return self.assumption([self.translator.negated(claim)], introducing)

    def denies_a_fact(self, assumption: int) -> bool:
        """Whether the assumption negates something told in so many words, which needs no solver."""
        table = self.table
        return any(
            (node, partner, table.negate(concept)) in self.facts.claims and clashes_with_negation(table, concept)
            for node, partner, concept in self.assumptions[assumption]
        )

    def ground(
        self,
        assumptions: Collection[int],
        fragment: Fragment,
        further: str,
        *programs: str,
        among: Collection[int] | None,
    ) -> GroundProgram:
        """The ground tableau for the facts and some assumptions, which the fragment must cover.

        `further` has the facts of the refinements made so far. `among`, if given, has the nodes of whole islands.
        """
        counts = fragment.merging or "counting" in fragment.uses or self.translator.vocabulary.aliases or programs
        lines = [fragment.facts, self.told(among), self._regions(among), self.unique() if fragment.merging else ""]
        for assumption in assumptions:
            lines.append(f"probe({assumption}).")
            lines += [
                f"asserts({assumption},{node},{partner},{concept})."
                for node, partner, concept in self.assumptions[assumption]
            ]
        identity = ["alcrp/identity"] if counts else []
        return ground((*_PROGRAMS, *identity, *fragment.programs, *programs), "".join(lines) + further, _STEPS)

    def unique(self) -> str:
        """The facts that say which nodes are different individuals."""
        aliases = self.translator.vocabulary.aliases
        return "".join(f"unique({node})." for name, node in self.translator.nodes.items() if name not in aliases)

    def ground_node(self, concepts: Collection[int], watched: Iterable[int]) -> GroundProgram:
        """One node and the axioms. Each concept is an assumption that bears its own number."""
        lines = [Encoding(self.table, concepts, one_node=True, shallow=True).facts(), f"told({ROOT},{ALONE},{TOP})."]
        lines += [f"probe({concept}).asserts({concept},{ROOT},{ALONE},{concept})." for concept in concepts]
        lines += [f"watched({concept})." for concept in watched]
        return ground(_NODE, "".join(lines) + "modal(Role) :- plain(Role).", _STEPS)

    def fragment(self, assumptions: Iterable[int]) -> Fragment:
        """For the facts together with these assumptions."""
        claims = [claim for assumption in assumptions for claim in self.assumptions[assumption]]
        roots = self._told_concepts.union(claim.concept for claim in claims)
        if roots not in self._fragments:
            self._fragments[roots] = self._fragment(roots)
        return self._fragments[roots]

    def not_tree_safe(self, concepts: Iterable[int], *, apart: bool) -> set[int]:
        """Among these concepts and their parts, those of which the one-node program may find a false model."""
        roots = self._with_triggers(self._told_concepts.union(concepts))
        encoding = Encoding(self.table, roots)
        facts = encoding.facts() + "".join(f"root({root})." for root in roots) + "apart." * apart
        return set(map(int, self._analyse(encoding, facts, "tangled", "alcrp/trees")))

    def _analyse(self, encoding: Encoding, facts: str, predicate: str, *programs: str) -> list[str]:
        """The terms of which fragments.lp, with the programs that add to it, derives a predicate."""
        if about_literals := literal_nodes.scarcity_facts(self.translator, encoding.concepts):
            programs = (*programs, "alcrp/scarcity")
        return answer_sets.consequences([*_ANALYSIS, *programs], facts + about_literals, predicate, in_all=True)

    def _with_triggers(self, roots: frozenset[int]) -> frozenset[int]:
        """Add what can come to hold, and bring axioms, although no concept leads to it.

        An inverse holds wherever its role does, and a nominal holds of its individual.
        """
        table = self.table
        chained = {role for chain in table.chains for role in chain}
        inverses = (inverse for inverse in table.inverses if inverse in table.axioms or inverse in chained)
        return roots.union(inverses, (trigger for trigger in table.axioms if table.kind(trigger) == "nominal"))

    def _fragment(self, roots: frozenset[int]) -> Fragment:
        roots = self._with_triggers(roots)
        encoding = Encoding(self.table, roots)
        facts = encoding.facts() + "".join(f"root({root})." for root in roots)
        aliases = "aliases." * bool(self.translator.vocabulary.aliases) + "explicit." * self.explicit
        traits = sorted(self._analyse(encoding, facts + aliases, "trait"))

        def arguments(name: str) -> list[str]:
            return [trait[len(name) + 1 : -1] for trait in traits if trait.startswith(name + "(")]

        merging, compares_literals = "merging" in traits, bool(arguments("literals"))
        if merging or compares_literals:
            agree = {one: test for one, test in self.table.agreements.items() if merging and one in encoding.concepts}
            disagree = literal_nodes.disagreements(self.translator, encoding.concepts) if compares_literals else {}
            encoding = Encoding(self.table, [*roots, *agree.values(), *disagree.values()])
            facts = encoding.facts() + "".join(f"agrees({feature},{test})." for feature, test in agree.items())
            facts += "".join(f"disagrees({feature},{test})." for feature, test in disagree.items())
        if compares_literals:
            facts += f"literal({self.translator.has_value(LITERAL)})."
        facts += aliases + "".join(f"{one}." for one in traits if one.startswith(("modal", "merging", "literals")))
        causes = arguments("unrestricted")
        return Fragment(
            facts=facts + "endless." * bool(causes),
            unrestricted=causes,
            uses=arguments("uses"),
            merging=merging,
            modal=frozenset(arguments("modal")),
            local="local" in traits,
            concepts=frozenset(encoding.concepts),
            programs=("alcrp/literals",) if compares_literals else (),
        )

    @cached_property
    def _told_concepts(self) -> frozenset[int]:
        return frozenset([self.translator.individuality, *(claim.concept for claim in self.facts.claims)])

    @cached_property
    def _told(self) -> list[tuple[int, str]]:
        claims = [*(one for node in self.individuals for one in self._existence(node)), *self.facts.claims]
        return [(node, f"told({node},{partner},{concept}).") for node, partner, concept in claims]

    def told(self, among: Collection[int] | None = None) -> str:
        return "".join([line for node, line in self._told if among is None or node in among])

    def known_regions(self) -> dict[tuple[int, int], int]:
        """Their numbers in the spatial index, by node and feature, constants included."""
        constants = self.translator.constants.items()
        return self.located | {(node, CONSTANT): self.spatial_index.number(shape) for shape, node in constants}

    def _regions(self, among: Collection[int] | None) -> str:
        located = {key: region for key, region in self.known_regions().items() if among is None or key[0] in among}
        used = set(located.values())
        lines = [f"located({node},{feature},{region})." for (node, feature), region in located.items()]
        lines += [f"geometry({x},{y},{name})." for x, y, name in self.spatial_index.pairs() if x in used and y in used]
        return "".join(lines)
