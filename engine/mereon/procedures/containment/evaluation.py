"""Evaluates a query on the objects of a database, with the calculus on just the part that the query can reach."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from functools import cached_property
from typing import Any

from mereon.backends.domains import shapes
from mereon.backends.domains.values import evaluate
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.assertions import Constant, parts
from mereon.language.trees import find
from mereon.procedures.containment.calculus import decide
from mereon.procedures.containment.completion import Completion
from mereon.procedures.containment.containment_problem import ContainmentProblem, conjoined
from mereon.procedures.containment.visual_schema import VisualSchema

_PLANE = [-1e300, -1e300, 1e300, 1e300]
_MEETING = (("within",), ("contains",), ("intersects",), ("=",))


class ObjectBase:
    """The facts of a knowledge base as the paper's database of objects, on which `instances` is evaluated.

    Raises OutsideLanguageError if an assertion is not in the paper's languages.
    """

    def __init__(self, schema: VisualSchema, facts: Iterable[s.Assertion], names: Iterable[str]) -> None:
        self._schema, self._facts = schema, list(facts)
        self._whole = ContainmentProblem(schema)
        for name in names:
            self._whole.node(name)
        self._whole.state(self._facts)
        # Then the concept names of an individual say all that others imply about it.
        self._is_plain = not self._whole.concepts

    @cached_property
    def _saturated(self) -> Completion:
        return Completion(self._whole, "#show is(Node, Concept) : is(Node, Concept), Concept != 0.")

    def has_clash(self) -> bool:
        return self._saturated.has_clash

    def values(self, feature: str, names: Iterable[str]) -> dict[str, Constant]:
        """The stated ones."""
        nodes, stated = self._whole.named, self._whole.values
        return {name: value for name in names if (value := stated.get((nodes.get(name, 0), feature)))}

    @cached_property
    def _index(self) -> tuple[dict[int, list[int]], dict[tuple[int, int], list[int]]]:
        """The concepts of each node, and its successors on each role."""
        concepts: defaultdict[int, list[int]] = defaultdict(list)
        successors = defaultdict(list)
        for node, concept in self._saturated.atoms["is"]:
            concepts[node].append(concept)
        for node, role, other in self._whole.edges:
            successors[node, role].append(other)
            successors[other, -role].append(node)
        return concepts, successors

    def _screen(self, concept: c.Concept) -> Callable[[int], bool]:
        """Rules out a node that lacks a concept name, or whose stated values fail a test."""
        chains, stated = find(concept, c.Chain), self._whole.values
        if isinstance(concept, c.Named) and concept.name not in self._schema.definitions:
            number, concepts = self._schema.number(concept), self._index[0]
            return lambda node: number in concepts.get(node, ())
        if not isinstance(concept, c.Bracket) or any(chain.root or chain.roles for chain in chains):
            return lambda _: True

        def passes(node: int) -> bool:
            given = {chain: stated.get((node, chain.feature)) for chain in chains}
            return None in given.values() or evaluate(concept.formula, given, self._schema.vocabulary) is not False

        return passes

    def instances(self, concept: c.Concept, among: Collection[str] | None = None) -> list[str]:
        """Raises OutsideLanguageError if the query is not in the paper's language."""
        problem = ContainmentProblem(self._schema)
        problem.named, problem.values = dict(self._whole.named), self._whole.values
        names = list(self._whole.named if among is None else among)
        if not self._is_plain:
            problem = ContainmentProblem(self._schema)
            for name in self._whole.named:
                problem.node(name)
            problem.state(self._facts)
        goal, nodes = problem.goal(concept), {problem.named[name] for name in names}
        for part in parts(concept) if self._is_plain else ():
            nodes = set(filter(self._screen(part), nodes))
        lines = [f"wanted({node},{goal})." for node in nodes]
        if self._is_plain:
            lines += _Neighbourhood(problem, *self._index).of(concept, nodes)
        found, _, _ = decide(problem, "".join(lines))
        return sorted(name for name in names if problem.named[name] in found)


class _Neighbourhood:
    """Follows the query through the data."""

    def __init__(
        self, problem: ContainmentProblem, concepts: dict[int, list[int]], successors: dict[tuple[int, int], list[int]]
    ) -> None:
        self._problem, self._schema = problem, problem.schema
        self._concepts, self._successors = concepts, successors
        self._nodes: set[int] = set()
        self._lines: dict[str, None] = {}

    def of(self, concept: c.Concept, nodes: set[int]) -> list[str]:
        size = -1
        while size < len(self._nodes) and (size < 0 or self._problem.thetas):
            size = len(self._nodes)
            self._follow(concept, nodes)
        for node in self._nodes:
            self._lines[f"node({node})." + "".join(f"told({node},{one})." for one in self._concepts.get(node, ()))] = (
                None
            )
        return list(self._lines)

    def _follow(self, concept: c.Concept, nodes: set[int]) -> None:
        self._nodes |= nodes
        match concept:
            case c.Named(name) if name in self._schema.definitions:
                self._follow(self._schema.definitions[name], nodes)
            case c.And(operands):
                for operand in operands:
                    self._follow(operand, nodes)
            case c.Nominal(subject):
                self._nodes.add(self._problem.named[subject.name])
            case c.Bracket(formula):
                self._read(formula, nodes, set())
            case c.Some(tree, filler) if role := self._schema.role(tree):
                self._follow(filler, self._step(role, nodes))
            case c.Some(_, filler):
                partners = self._partners(number := self._problem.goal(concept), nodes)
                self._read(self._problem.thetas[number], nodes, partners)
                self._follow(filler, partners)

    def _step(self, role: int, nodes: set[int]) -> set[int]:
        """An unnamed successor may lead back, so the nodes themselves count as reached."""
        edges = [(node, other) for node in nodes for other in self._successors.get((node, role), ())]
        self._lines.update((f"told({node},{role},{other}).", None) for node, other in edges)
        return nodes | {other for _, other in edges}

    def _read(self, formula: c.Formula, nodes: set[int], partners: set[int]) -> None:
        for chain in find(formula, c.Chain):
            reached = partners if chain.root == "that" else nodes
            reached = {self._problem.named[chain.root.name]} if isinstance(chain.root, c.Subject) else reached
            for role in chain.roles:
                reached = self._step(self._schema.role(role) or 0, reached)
            self._nodes |= reached

    def _partners(self, theta: int, nodes: set[int]) -> set[int]:
        """Where the shapes of a Θ must meet, an index finds the known ones. An unknown one can lie far away."""
        import shapely

        if not (chains := next(filter(None, map(self._meeting, conjoined(self._problem.thetas[theta]))), None)):
            return set(self._problem.named.values())
        own, far = (
            self._boxes(chains["this"].feature, nodes),
            self._boxes(chains["that"].feature, self._problem.named.values()),
        )
        has = self._schema.has(chains["this"].feature)
        unknown = any(node not in own and has in self._concepts.get(node, ()) for node in nodes)
        if unknown or not (own and far) or any(box == _PLANE for box in own.values()):
            return set(self._problem.named.values())
        lefts, rights = list(own), list(far)
        tree = shapely.STRtree([shapely.box(*box) for box in far.values()])
        pairs = [(lefts[x], rights[y]) for x, y in tree.query([shapely.box(*box) for box in own.values()]).T.tolist()]
        self._lines.update((f"near({theta},{x},{y}).", None) for x, y in pairs)
        self._lines.update((f"boxed({theta},this,{node}).", None) for node in lefts)
        partners = self._nodes | {other for _, other in pairs}
        self._lines.update((f"boxed({theta},that,{node}).", None) for node in partners if node in far)
        return partners

    def _meeting(self, test: c.Formula) -> dict[object, c.Chain]:
        """Its chains by their roots, if it fails of shapes whose boxes are apart."""
        if not isinstance(test, c.Comparison) or test.operators not in _MEETING:
            return {}
        chains: dict[object, c.Chain] = {
            one.root: one for one in test.operands if isinstance(one, c.Chain) and not one.roles
        }
        is_spatial = (
            chains.keys() == {"this", "that"} and self._schema.vocabulary.types[chains["this"].feature] == "shape"
        )
        return chains if is_spatial else {}

    def _boxes(self, feature: str, nodes: Iterable[int]) -> dict[int, Any]:
        found = {node: self._problem.values.get((node, feature)) for node in nodes}
        return {
            node: [max(-1e300, min(1e300, end)) for end in shapes.box_of(shape)]
            for node, shape in found.items()
            if isinstance(shape, shapes.Known)
        }
