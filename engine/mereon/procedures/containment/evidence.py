"""The rule trace of a containment, and the prototypical database that refutes one."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from mereon.language import concepts as c
from mereon.language.syntax import printer
from mereon.language.trees import rewrite
from mereon.language.value_constraints import equal_to, said_of
from mereon.procedures.containment.calculus import ContainmentResult
from mereon.procedures.containment.completion import AppliedTest, Completion, CompletionNode, owners_in
from mereon.procedures.containment.visual_schema import THING

_Claim = tuple[Any, ...]
_ZERO = c.Number(Fraction(0))
_ANY_VALUE: dict[str, c.Term] = {
    "integer": _ZERO,
    "real": _ZERO,
    "string": c.Text(""),
    "shape": c.Geometry("POINT(0 0)"),
}


class ContainmentEvidence:
    """Writes the answer of `why` for one containment test: a `trace` for a yes, and a `database` for a no."""

    def __init__(self, proof: ContainmentResult) -> None:
        self._proof, self._problem = proof, proof.completion.problem
        self._keys = self._problem.schema.keys
        self._names: dict[CompletionNode, c.Subject] = {
            node: c.Individual(name) for name, node in self._problem.named.items()
        }
        self._names[proof.node] = self._fresh("example")

    def _fresh(self, name: str) -> c.Subject:
        return c.Individual(name) if name not in self._problem.named else self._fresh(name + "_")

    def _subject(self, node: CompletionNode) -> c.Subject:
        if node not in self._names:
            self._names[node] = self._fresh(f"_{len(self._names) - len(self._problem.named)}")
        return self._names[node]

    def _name(self, node: CompletionNode) -> str:
        return printer.subject(self._subject(node))

    def _concept(self, number: int) -> c.Concept:
        key: Any = self._problem.concepts.get(number) or self._keys[number]
        concept: c.Concept = key[1] if isinstance(key, tuple) else key
        return concept

    def _edge(self, node: CompletionNode, role: int, other: CompletionNode) -> str:
        name: Any = self._keys[abs(role)]
        return f"({self._name(node)}, {self._name(other)}) : {printer.role(name if role > 0 else c.Inverse(name))}"

    def _test(self, instance: AppliedTest) -> str:
        formula, features = self._problem.tests[instance[0]]
        chains = [
            c.Chain(self._subject(owner), (), feature) for owner, feature in zip(instance[1], features, strict=True)
        ]
        filled = rewrite(formula, lambda node: chains[int(node.name)] if isinstance(node, c.Variable) else node)
        return f"[{printer.formula(filled, anchored=True)}]"

    def database(self) -> list[str]:
        """A finite model of the schema in which the example answers the query and not the view."""
        run = Completion(self._problem, self._proof.input + "closed. #show member/2. #show arc/3.")
        run.entailed()
        pins = run.solution() | {slot: equal_to(value) for slot, value in self._problem.values.items()}
        example = run.kept.get(self._proof.node, self._proof.node)
        self._names.setdefault(example, self._names[self._proof.node])
        concepts: defaultdict[CompletionNode, list[c.Concept]] = defaultdict(list, {example: []})
        for node, number in sorted(run.atoms["member"], key=lambda atom: (len(str(atom[0])), str(atom[0]), atom[1])):
            match self._keys[number]:
                case c.Bracket(c.Defined(chain)) as defined:
                    any_value = _ANY_VALUE.get(self._problem.schema.vocabulary.types[chain.feature])
                    pin = pins.get((node, chain.feature)) or (any_value and equal_to(any_value))
                    concepts[node].append(c.Bracket(said_of(pin, chain)) if pin else defined)
                case key:
                    concepts[node] += [key] if isinstance(key, c.Named) else []
        lines = [
            f"{self._name(node)} : {' and '.join(map(printer.tight_concept, own)) or 'Thing'}"
            for node, own in concepts.items()
        ]
        alias = [f"{self._name(self._proof.node)} : {{{self._name(example)}}}"] * (
            self._subject(example) != self._subject(self._proof.node)
        )
        return alias + lines + sorted(self._edge(*arc) for arc in run.atoms["arc"] if arc[1] > 0)

    def trace(self) -> list[str]:
        """The steps that lead to the view or to a clash, each after its premises."""
        run, proof = self._proof.completion, self._proof
        steps = Completion(self._problem, proof.input + "#show by/3. #show told/2. #show told/3.")
        cases = [clash for clash in run.decisive if len(clash) > 1]
        given = {("fact", *atom) if len(atom) == 2 else ("edge", *atom) for atom in steps.atoms["told"]}
        derivations = self._derivations(steps.atoms["by"], given, {one for clash in run.decisive for one in clash})
        if run.atoms["clash"]:
            targets: list[_Claim] = [("same", *sorted(run.atoms["clash"][0]))]
            ending = [f"clash: {' and '.join(map(self._name, targets[0][1:]))} are different individuals"]
        elif run.has_clash:
            targets = [claim for claim in derivations if claim[0] == "same"]
            ending = [f"clash: no values satisfy {', '.join(map(self._test, run.clashing()))}"]
        else:
            targets = [("composed", run.kept.get(proof.node, proof.node), proof.goal)]
            ending = [f"C2: in every case {' or '.join(map(self._test, clash))}" for clash in cases]
        lines: dict[str, None] = {}
        self._narrate(targets, derivations, lines, set(), every_case=bool(cases))
        return [*lines, *ending]

    def _claims(self, premises: Any) -> Iterator[_Claim]:
        match premises:
            case ("parts", node, concept):
                yield from (
                    claim for part in self._problem.parts[concept] for claim in self._claims(("composed", node, part))
                )
            case ("tests", node, concept, other):
                yield from (("passed", node, other, test) for test in self._problem.tests_of[concept])
            case ("composed", node, concept) if concept != THING and concept not in self._problem.concepts:
                yield "fact", node, concept
            case ("composed", _, concept) if isinstance(self._concept(concept), c.Nominal):
                pass
            case ("is" | "link" as kind, *rest):
                yield "fact" if kind == "is" else "edge", *rest
            case ("same", *ends):
                yield "same", *sorted(ends)
            case (str(), *_):
                yield premises
            case (*several,):
                yield from (claim for one in several for claim in self._claims(one))

    def _derivations(
        self, steps: list[tuple[Any, ...]], given: set[_Claim], passing: set[AppliedTest]
    ) -> dict[_Claim, list[tuple[str, list[_Claim]]]]:
        """For each claim the steps that give it. The first rests on earlier claims alone."""
        waiting: defaultdict[_Claim, list[int]] = defaultdict(list)
        rules = []
        for conclusion, rule, premises in steps:
            needed = [] if conclusion[0] == "goal" else list(dict.fromkeys(self._claims(premises)))
            if conclusion[0] == "passed":
                if (premises[1], owners_in(premises[2])) not in passing:
                    continue
                given = given | set(needed)
            needed = [claim for claim in needed if claim[0] != "fact" or claim[2] != THING]
            rules.append((next(self._claims(conclusion)), rule, needed))
            if conclusion[0] == "link":
                rules.append((("edge", conclusion[3], -conclusion[2], conclusion[1]), "D5", [rules[-1][0]]))
        for number, (_, _, needed) in enumerate(rules):
            for claim in needed:
                waiting[claim].append(number)
        missing = [len(needed) for _, _, needed in rules]
        found: dict[_Claim, list[tuple[str, list[_Claim]]]] = {claim: [] for claim in given}
        queue: list[_Claim | int] = [
            *sorted(given, key=str),
            *(number for number, size in enumerate(missing) if not size),
        ]
        for item in queue:
            if isinstance(item, int):
                conclusion, rule, needed = rules[item]
                queue += [conclusion] * (conclusion not in found)
                if conclusion not in given:
                    found.setdefault(conclusion, []).append((rule, needed))
                continue
            for number in waiting[item]:
                missing[number] -= 1
                queue += [number] * (not missing[number])
        return found

    def _narrate(
        self,
        claims: list[_Claim],
        derivations: dict[_Claim, list[tuple[str, list[_Claim]]]],
        lines: dict[str, None],
        seen: set[_Claim],
        *,
        every_case: bool,
    ) -> None:
        for claim in claims:
            if claim in seen:
                continue
            seen.add(claim)
            if claim[0] == "composed":
                goal = ("goal", *claim[1:])
                lines |= {
                    f"{rule}: the goal {self._spelled(goal)}": None
                    for rule, _ in derivations.get(goal, [])[:1]
                    if rule != "G1"
                }
                lines |= (
                    {f"G1: the goals are the parts of {self._spelled(goal)}": None}
                    if claim[2] in self._problem.parts
                    else {}
                )
            steps = derivations.get(claim) or derivations.get(("fact", *claim[1:]), [])
            for rule, premises in steps if every_case and claim[0] in ("composed", "passed") else steps[:1]:
                self._narrate(premises, derivations, lines, seen, every_case=every_case)
                lines[f"{rule}: {self._spelled(premises[0] if claim[0] == 'passed' else claim)}"] = None

    def _spelled(self, claim: _Claim) -> str:
        match claim:
            case ("edge", node, role, other):
                return self._edge(node, role, other)
            case ("same", node, other):
                return f"{self._name(other)} : {{{self._name(node)}}}"
            case ("holds", test, owners):
                return self._test((test, owners_in(owners)))
        return f"{self._name(claim[1])} : {printer.concept(self._concept(claim[2]))}"
