"""Model checking: which formulas of an equation system are true of which nodes of a graph."""

from collections import Counter, defaultdict
from collections.abc import Callable
from typing import cast

from mereon.backends.domains.edge_labels import LabelClassifier, LabelTest
from mereon.backends.solvers import answer_sets
from mereon.language.data_graphs import LEAF, DataGraph
from mereon.procedures.graphs import parity
from mereon.procedures.graphs.equation_system import BOTTOM, TOP, BooleanFormula, EquationSystem, ModalFormula

_LARGEST = 2**30  # for clingo's integers, and beyond any node's degree
_FOLD_HEIGHT = 200
_Pair = tuple[int, ...]  # a class of nodes and a formula


class ModelChecker:
    """Evaluates an equation system on one graph, by `programs/graphs/conformance.lp` and a parity game.

    Nodes that the formulas cannot tell apart are of one *kind*, and are evaluated once. Most of a document is a few
    such kinds.
    """

    def __init__(self, system: EquationSystem, graph: DataGraph) -> None:
        self._system = system
        self.classify = LabelClassifier(cast(set[LabelTest], system.labels()))
        self._kinds = [-1] * len(graph.edges) + [0]  # the last is that of the leaf
        self._edges: list[str] = []
        self._is_folded = False
        self._merge(graph)

    def _merge(self, graph: DataGraph) -> None:
        """From the leaves up. A node that is met again before it is done keeps a kind of its own."""
        enough = 1 + max(
            (formula.number for formula in self._system.formulas if isinstance(formula, ModalFormula)), default=0
        )
        kinds, classify = self._kinds, self.classify
        known: dict[object, int] = {frozenset(): kinds[LEAF]}

        heights, alike, height_to_fold = {0: 0}, dict[int, int](), _FOLD_HEIGHT

        def pinned(node: int) -> int:
            nonlocal height_to_fold
            kinds[node], height_to_fold = len(known), len(kinds)
            known[node] = kinds[node]
            return kinds[node]

        for node in range(len(graph.edges) - 1, -1, -1):
            edges = [
                (classify(label), kinds[target] if kinds[target] >= 0 else pinned(target))
                for label, target in graph.edges[node]
            ]
            repeats = len(key := frozenset(edges)) < len(edges)
            times = {edge: min(count, enough) for edge, count in Counter(edges).items()} if repeats else None
            signature = frozenset(times.items()) if times else key
            if kinds[node] < 0 and (kind := known.get(signature)) is not None:
                kinds[node] = alike.get(kind, kind)
                continue
            if kinds[node] < 0:
                kinds[node] = known[signature] = len(known)
            self._edges += [f"edge({kinds[node]},{edge[0]},{edge[1]},{times[edge] if times else 1})." for edge in key]
            heights[kinds[node]] = height = 1 + max((heights.get(kind, 0) for _, kind in key), default=0)
            if height > height_to_fold:
                alike, height_to_fold = self._alike(len(known)), 4 * height_to_fold
                kinds[:] = [alike.get(kind, kind) for kind in kinds]

    def _alike(self, count: int) -> dict[int, int]:
        """For each kind so far, none of which lies on a cycle, the first that satisfies the same formulas.

        Every level of a deep document is a new kind, but soon one that is alike to a lower one.
        """
        equations, self._is_folded = self._equations(), True
        starts = f"start(0..{count - 1},0..{len(self._system.formulas) - 1}). #show true/2. #show open/2."
        (found,) = answer_sets.shown(["graphs/conformance"], "".join([*self._edges, *equations, starts]))
        truths: list[set[int]] = [set() for _ in range(count)]
        for kind, formula in found["true"]:
            truths[kind].add(formula)
        firsts: dict[frozenset[int], int] = {}
        return {} if found["open"] else {at: firsts.setdefault(frozenset(own), at) for at, own in enumerate(truths)}

    def _equations(self) -> list[str]:
        system, lines = self._system, []
        classes = defaultdict(list)
        for admitting, number in self.classify.classes.items():
            for test in admitting:
                classes[test].append((number, admitting))
        for number, formula in enumerate(system.formulas):  # which grows on the way
            if isinstance(formula, ModalFormula):
                lines.append(
                    f"{'all_but' if formula.universal else 'at_least'}({number},{min(formula.number, _LARGEST)})."
                )
                lines.append(f"otherwise({number},{TOP if formula.conjunctive else BOTTOM}).")
                matching = dict(pair for role, _ in formula.alternatives for pair in classes[cast(LabelTest, role)])
                lines += [
                    f"given({number},{one},{system.given(number, admitting)})." for one, admitting in matching.items()
                ]
            else:
                is_all, parts = formula if isinstance(formula, BooleanFormula) else (False, (system.bodies[number],))
                lines += [f"{'all' if is_all else 'any'}({number}).", *(f"part({number},{part})." for part in parts)]
        return lines

    def refuted(self, formula: int, *, everywhere: bool = False) -> Callable[[int, int], bool]:
        """Tells whether a formula is false of a node: for the root and this one, or `everywhere` that those lead."""
        equations, start = self._equations(), f"start({self._kinds[0]},{formula})."
        if everywhere and self._is_folded:  # the edges of a kind need not be those of its nodes
            start += f"start(0..{max(self._kinds)},0..{len(self._system.formulas) - 1})."
        shown = (
            "#show false/2."
            if everywhere
            else "#show false(Node, Formula) : false(Node, Formula), start(Node, Formula)."
        )
        (found,) = answer_sets.shown(
            ["graphs/conformance"],
            "".join([*self._edges, *equations, start, shown, "#show open_needs/3. #show open_input/6."]),
        )
        game = _EvaluationGame(found["open_needs"], found["open_input"])
        won = parity.solve(game, {at: self._system.priority(pair[1]) for pair, at in game.positions.items()})
        false = {*found["false"], *(pair for pair, at in game.positions.items() if at not in won)}
        return lambda node, formula: (self._kinds[node], formula) in false


class _EvaluationGame:
    """The prover wins at a position if inputs of so much weight are won."""

    def __init__(self, needs: list[tuple[int, ...]], inputs: list[tuple[int, ...]]) -> None:
        self.positions: dict[_Pair, int] = {atom[:2]: at for at, atom in enumerate(needs)}
        self._needs = [atom[2] for atom in needs]
        self._inputs: list[Counter[int]] = [Counter() for _ in needs]
        for atom in inputs:
            self._inputs[self.positions[atom[:2]]][self.positions[atom[2:4]]] += atom[5]

    def attract(self, prover: bool, seeds: set[int], inside: set[int], good: set[int]) -> set[int]:
        lines, goals = [f"seed({seed})." for seed in seeds], []
        for position in inside - seeds:
            inputs = self._inputs[position]
            missing = self._needs[position] - sum(weight for other, weight in inputs.items() if other in good)
            within = {other: weight for other, weight in inputs.items() if other in inside}
            goals.append(needed := missing if prover else sum(within.values()) - missing + 1)
            lines += [
                f"needs({position},{needed}).",
                *(f"input({position},{other},{weight})." for other, weight in within.items()),
            ]
        if not goals or (not seeds and min(goals) > 0):
            return set(seeds)
        (found,) = answer_sets.shown(["graphs/attractor"], "".join(lines))
        return {position for (position,) in found["attracted"]}

    def hold(self, positions: set[int], safe: set[int]) -> None:
        """No strategy is kept."""
