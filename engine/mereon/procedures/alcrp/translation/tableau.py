"""Holds one knowledge base in numbers, and grounds the programs of `programs/alcrp` on it."""

from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from mereon.backends.domains.spatial_index import SpatialIndex
from mereon.backends.solvers import answer_sets, program_loader
from mereon.backends.solvers.ground import GroundProgram, ground
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.vocabulary import LITERAL, Vocabulary
from mereon.procedures.alcrp.theories import figures
from mereon.procedures.alcrp.theories.value_clashes import ValueClashes
from mereon.procedures.alcrp.translation import literal_nodes
from mereon.procedures.alcrp.translation.absorption import AbsorbedTBox
from mereon.procedures.alcrp.translation.concept_table import ALONE, CONSTANT, TOP, RegionTest
from mereon.procedures.alcrp.translation.encoding import Encoding
from mereon.procedures.alcrp.translation.join_targets import Targets, join_targets
from mereon.procedures.alcrp.translation.known_tests import KnownTests
from mereon.procedures.alcrp.translation.open_geometries import OpenGeometries
from mereon.procedures.alcrp.translation.propagation import clashes_with_negation
from mereon.procedures.alcrp.translation.told_facts import ToldFacts
from mereon.procedures.alcrp.translation.translator import ROOT, Claim, ConceptTranslator

_NODE = ("alcrp/concepts", "alcrp/successors")
_PROGRAMS = (*_NODE, "alcrp/roles", "alcrp/regions", "rcc8/relations", "rcc8/network")
_ANALYSIS = ("alcrp/fragments", "alcrp/paths", "alcrp/requirements")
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
    joined: dict[int, Targets]  # the roles whose pairs of stated values a join lists, and into which nodes
    contained: frozenset[int]  # those of them that can have no other pairs
    spared: frozenset[int]  # the tests on values that occur only within contained roles
    reads_map: bool  # whether some concept tests the RCC8 relation of two regions

    def is_as_easy(self, other: "Fragment") -> bool:
        """Whether it is decided, by the procedures of the other."""
        return not self.unrestricted and self.merging == other.merging and self.modal >= other.modal


class Tableau:
    """The axioms and facts of a knowledge base, and the assumptions that questions have added.

    An *assumption* is a numbered set of claims that the solver can switch on and off; the programs call it a `probe`.
    Every question is about assumptions. For example, `a : C` is entailed if the assumption `a : not C` has no model.
    """

    def __init__(self, statements: Sequence[s.Statement], vocabulary: Vocabulary, spatial_index: SpatialIndex) -> None:
        self.translator = translator = ConceptTranslator(vocabulary, statements)
        self.table = translator.table
        self.individuals = list(translator.nodes.values()) or [ROOT]  # no world is empty
        self.named = {node: name for name, node in translator.nodes.items() if not vocabulary.is_blank(name)}
        self.terminology = AbsorbedTBox(translator, statements)
        self.facts, before = ToldFacts(translator), len(self.table.entries)
        for statement in statements:
            if isinstance(statement, s.Facts):
                for assertion in statement.pattern:
                    self.facts.add(assertion)
        self.known = KnownTests(translator, self.facts, range(before, len(self.table.entries)))
        self.open_geometries = OpenGeometries(translator, self.known)
        self.value_clashes = ValueClashes(vocabulary)
        self.spatial_index = spatial_index
        self.figures = figures.Figures(translator, self.facts.values)
        self.located = {
            (node, translator.has_value(feature)): spatial_index.number(value, vocabulary.tolerance(feature))
            for (node, feature), value in self.facts.values.items()
            if isinstance(value, c.Geometry | c.Shape) and vocabulary.types[feature] == "region"
        }
        self.assumptions: list[tuple[Claim, ...]] = [()]  # 0 stands for the facts alone
        self._numbers: dict[tuple[Claim, ...], int] = {}
        self.explicit = False  # whether to make witnesses on modal roles too
        self._fragments: dict[tuple[frozenset[int], ...], Fragment] = {}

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

    def sides(self, role: int) -> tuple[list[int], list[int]] | None:
        """The features that a role reads of its first end and of its second, if it reads nothing else."""
        if isinstance(test := self.table.entries[role], RegionTest):
            return None if CONSTANT in (test.left, test.right) else ([test.left], [test.right])
        join, has_value = self.known.join(role), self.translator.has_value
        return join and ([*map(has_value, join.this)], [*map(has_value, join.that)])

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
        known = self.known.facts(fragment.concepts, fragment.joined, among)
        uncontained = [role for role in fragment.joined if role not in fragment.contained]
        known += self.open_geometries.facts(uncontained, fragment.concepts)
        lines = [fragment.facts, self.told(among), known, self._regions(among, related=fragment.reads_map)]
        lines.append(self.unique() if fragment.merging or fragment.programs else "")
        for assumption in assumptions:
            lines.append(f"probe({assumption}).")
            lines += [
                f"asserts({assumption},{node},{partner},{concept})."
                for node, partner, concept in self.assumptions[assumption]
            ]
        if self.figures.are_needed(tests := fragment.concepts - fragment.spared):
            lines.append(self.figures.facts(tests, self.known_regions(), among, further))
            programs = (*figures.PROGRAMS, *programs)
        identity = ["alcrp/identity"] if counts else []
        joins = ["alcrp/joins"] if known else []
        return ground((*_PROGRAMS, *joins, *identity, *fragment.programs, *programs), "".join(lines) + further, _STEPS)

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
        assumed = frozenset(claim.concept for claim in claims)
        unstated = self._unstated | self.known.unstated(claims)
        key = self._told_concepts | assumed, unstated, assumed if self.table.formulas else frozenset()
        if key not in self._fragments:
            self._fragments[key] = self._fragment(*key)
        return self._fragments[key]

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

    def _fragment(self, roots: frozenset[int], unstated: frozenset[int], assumed: frozenset[int]) -> Fragment:
        roots = self._with_triggers(roots)
        encoding = Encoding(self.table, roots)
        facts = encoding.facts() + "".join(f"root({root})." for root in roots)
        aliases = "aliases." * bool(self.translator.vocabulary.aliases) + "explicit." * self.explicit
        roles = self.known.joinable_roles(encoding.concepts)
        targets = join_targets(self.translator, roles, encoding.concepts, self.facts.claims, assumed)
        joined = {role: nodes for role, nodes in targets.items() if self.known.pairs_into(role, nodes) is not None}
        joins = self.known.sides(joined) + "".join(f"unstated({feature})." for feature in unstated if joined)
        traits = sorted(self._analyse(encoding, facts + aliases + joins, "trait"))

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
        spared = frozenset(() if compares_literals else map(int, arguments("spared")))
        causes = arguments("unrestricted")
        return Fragment(
            facts=facts + "endless." * bool(causes),
            unrestricted=causes,
            uses=arguments("uses"),
            merging=merging,
            modal=frozenset(arguments("modal")),
            local="local" in traits,
            concepts=frozenset(encoding.concepts),
            programs=tuple(f"alcrp/{name}" for name in arguments("program") + ["literals"] * compares_literals),
            joined=joined,
            contained=frozenset(map(int, arguments("contained"))),
            spared=spared,
            reads_map=program_loader.are_replaced()
            or self.figures.reads_map(encoding.concepts - spared)
            or any(isinstance(self.table.entries[concept], RegionTest) for concept in encoding.concepts),
        )

    @cached_property
    def _told_concepts(self) -> frozenset[int]:
        return frozenset([self.translator.individuality, *(claim.concept for claim in self.facts.claims)])

    @cached_property
    def _unstated(self) -> frozenset[int]:
        return self.known.unstated(self.facts.claims)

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

    def _regions(self, among: Collection[int] | None, *, related: bool) -> str:
        located = {key: region for key, region in self.known_regions().items() if among is None or key[0] in among}
        used = set(located.values())
        lines = [f"located({node},{feature},{region})." for (node, feature), region in located.items()]
        pairs = self.spatial_index.pairs() if related else ()
        lines += [f"geometry({x},{y},{name})." for x, y, name in pairs if x in used and y in used]
        return "".join(lines)
