"""Guesses a whole finite interpretation, and evaluates concepts in it as their definitions say.

The domain is the named individuals and up to `spare` others. Regions are related by the composition table on all
triples. There is no tableau here, no normal form and nothing lazy. An integer feature ranges over 0 to 2.
"""

from itertools import count, product

import clingo

from mereon.backends.solvers.program_loader import source
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.trees import find, individuals
from reference import boxes

INTERPRETATION = """
#defined spare/1. #defined name/1. #defined role/1. #defined feature/1. #defined valued/1. #defined constant/1.
{ element(X) } :- spare(X).
:- element(X), spare(X), spare(X - 1), not element(X - 1).
:- not element(_).
{ is(Name, X) } :- name(Name), element(X).
{ edge(Role, X, Y) } :- role(Role), element(X), element(Y).
:- feature(Role), element(X), 2 { edge(Role, X, Y) : element(Y) }.
{ has(X, Feature) } :- element(X), valued(Feature).
region(value(X, Feature)) :- valued(Feature), element(X), not spare(X).
region(value(X, Feature)) :- valued(Feature), spare(X).
region(Constant) :- constant(Constant).
"""
PREDICATES = {
    "=": {"eq"},
    "!=": set(c.RCC8) - {"eq"},
    "within": {"tpp", "ntpp", "eq"},
    "contains": {"tppi", "ntppi", "eq"},
    "intersects": set(c.RCC8) - {"dc"},
    "disjoint": {"dc"},
}


class Semantics:
    """`questions` are all the assertions that will be asked about, and concepts whose instances will be."""

    def __init__(self, statements, questions, spare):
        self.definitions = {one.name: one.role for one in statements if isinstance(one, s.RoleDefinition)}
        self.names = individuals((tuple(statements), tuple(questions)))
        self.rules = [f'element("{name}").' for name in self.names] + [f"spare(1..{spare})."]
        self.numbers = {}
        self.fresh = count()
        shapes = [boxes.from_wkt(one.data) for one in find((tuple(statements), tuple(questions)), c.Geometry)]
        for one, other in product(shapes, shapes):
            self.rules.append(
                f"constant(box{one}). :- not scenario(box{one}, box{other}, {boxes.relation(one, other)})."
            )
        for statement in statements:
            self.require(statement)
        atoms = {question: self.truth(question) for question in questions}
        self.control = clingo.Control(["--warn=none"])
        self.control.add(
            "\n".join([*map(source, ["rcc8/relations", "rcc8/table", "rcc8/triples"]), INTERPRETATION, *self.rules])
        )
        self.control.ground([("base", [])])
        found = {question: self.control.symbolic_atoms[clingo.parse_term(atom)] for question, atom in atoms.items()}
        self.literals = {question: atom.literal if atom is not None else 0 for question, atom in found.items()}
        self.known = {}

    def possible(self, true=(), false=()):
        """Whether some model makes these questions true and those false."""
        key = frozenset(true), frozenset(false)
        if key not in self.known:
            positive = [self.literals[question] for question in key[0]]
            negative = [-self.literals[question] for question in key[1] if self.literals[question]]
            self.known[key] = all(positive) and self.control.solve(assumptions=positive + negative).satisfiable
        return self.known[key]

    def entails(self, given, pattern):
        return not any(self.possible(given, [assertion]) for assertion in pattern)

    def require(self, statement):
        match statement:
            case s.ValueFeature(name, "integer"):
                self.rules.append(f'{{ number(X, "{name}", 0..2) }} 1 :- element(X).')
            case s.ValueFeature(name, _, total):
                self.rules.append(f'valued("{name}").' + f':- element(X), not has(X, "{name}").' * total)
            case s.FunctionalRole(name, ends) | s.PlainRole(name, ends):
                role = c.RoleName(name)
                pairs = self.role(role)
                if isinstance(statement, s.FunctionalRole):
                    self.rules.append(f'feature("{name}").')
                elif statement.transitive:
                    self.rules.append(f":- pair({pairs}, X, Y), pair({pairs}, Y, Z), not pair({pairs}, X, Z).")
                for end, variable in zip(ends or (), "XY", strict=False):
                    self.rules.append(f":- pair({pairs}, X, Y), not in({self.concept(end)}, {variable}).")
            case s.RoleInclusion(below, above):
                self.rules.append(f":- pair({self.role(below)}, X, Y), not pair({self.role(above)}, X, Y).")
            case s.RoleChain(steps, above):
                path = ", ".join(f"pair({self.role(step)}, X{n}, X{n + 1})" for n, step in enumerate(steps))
                self.rules.append(f":- {path}, not pair({self.role(above)}, X0, X{len(steps)}).")
            case s.DisjointRoles(one, other):
                self.rules.append(f":- pair({self.role(one)}, X, Y), pair({self.role(other)}, X, Y).")
            case s.Inclusion(below, above):
                self.rules.append(f":- in({self.concept(below)}, X), not in({self.concept(above)}, X).")
            case s.Equivalence(left, right):
                self.require(s.Inclusion(left, right))
                self.require(s.Inclusion(right, left))
            case s.Facts(pattern):
                self.rules += [f":- not {self.truth(assertion)}." for assertion in pattern]

    def truth(self, question):
        match question:
            case s.Member(subject, concept):
                body = f'in({self.concept(concept)}, "{subject.name}")'
            case s.Related(subject, target, role):
                body = f'pair({self.role(role)}, "{subject.name}", "{target.name}")'
            case s.Holds(formula):
                body = f"in({self.concept(c.Bracket(formula))}, _)"
            case _:
                body = f"in({self.concept(question)}, _)"
        atom = f"true({next(self.fresh)})"
        self.rules.append(f"{atom} :- {body}.")
        return atom

    def concept(self, tree):
        if tree not in self.numbers:
            number = self.numbers[tree] = next(self.fresh)
            self.rules += [f"in({number}, X) :- element(X), {body}." for body in self.ways(tree)]
        return self.numbers[tree]

    def ways(self, tree):
        """Rule bodies, any of which puts X in the concept."""
        match tree:
            case c.Thing():
                return ["#true"]
            case c.Nothing():
                return []
            case c.Named(name):
                self.rules.append(f'name("{name}").')
                return [f'is("{name}", X)']
            case c.Not(operand):
                return [f"not in({self.concept(operand)}, X)"]
            case c.And(operands):
                return [", ".join(f"in({self.concept(operand)}, X)" for operand in operands)]
            case c.Or(operands):
                return [f"in({self.concept(operand)}, X)" for operand in operands]
            case c.Some(role, filler):
                return [f"pair({self.role(role)}, X, Y), in({self.concept(filler)}, Y)"]
            case c.Only(role, filler):
                return self.ways(c.Not(c.Some(role, c.Not(filler))))
            case c.Loop(role):
                return [f"pair({self.role(role)}, X, X)"]
            case c.Nominal(individual):
                return [f'X = "{individual.name}"']
            case c.Counting(bound, number, ((role, filler),)):
                sign = {"min": ">=", "max": "<=", "exactly": "="}[bound]
                return [
                    f"#count {{ Y : pair({self.role(role)}, X, Y), in({self.concept(filler)}, Y) }} {sign} {number}"
                ]
            case c.Bracket(formula):
                return self.bracket(formula)
        raise NotImplementedError(tree)

    def role(self, tree):
        if tree not in self.numbers:
            number = self.numbers[tree] = next(self.fresh)
            match tree:
                case c.RoleName(name) if name in self.definitions:
                    bodies = [f"pair({self.role(self.definitions[name])}, X, Y)"]
                case c.RoleName(name):
                    self.rules.append(f'role("{name}").')
                    bodies = [f'edge("{name}", X, Y)']
                case c.Inverse(role):
                    bodies = [f"pair({self.role(role)}, Y, X)"]
                case c.FormulaRole(formula):
                    bodies = self.bracket(formula)
            self.rules += [f"pair({number}, X, Y) :- element(X), element(Y), {body}." for body in bodies]
        return self.numbers[tree]

    def bracket(self, formula):
        """Every occurrence of a chain has a value, and the formula is true of those values."""
        paths = []
        cases = self.cases(formula, True, paths)
        return [", ".join([*paths, *case, "#true"]) for case in cases]

    def cases(self, formula, positive, paths):
        """The formula in disjunctive normal form."""
        match formula:
            case c.Negation(operand):
                return self.cases(operand, not positive, paths)
            case c.Conjunction(operands) | c.Disjunction(operands):
                parts = [self.cases(operand, positive, paths) for operand in operands]
                if isinstance(formula, c.Conjunction) == positive:
                    return [[atom for case in choice for atom in case] for choice in product(*parts)]
                return [case for part in parts for case in part]
            case c.Defined(chain):
                self.value(chain, paths)
                return [[]] * positive
            case c.Comparison((left, right), (sign,)) if sign in ("<", "<=") or isinstance(right, c.Number):
                return [[f"{'' if positive else 'not '}{self.amount(left, paths)} {sign} {self.amount(right, paths)}"]]
            case c.Comparison((left, right), (predicate,)):
                relations = PREDICATES[predicate]
            case c.Topology(relations, left, right):
                pass
        label = next(self.fresh)
        self.rules += [f"in_label({label}, X, Y) :- scenario(X, Y, {relation})." for relation in relations]
        return [
            [f"{'' if positive else 'not '}in_label({label}, {self.value(left, paths)}, {self.value(right, paths)})"]
        ]

    def amount(self, term, paths):
        if isinstance(term, c.Number):
            return str(term.value)
        if isinstance(term, c.Arithmetic):
            return f"({self.amount(term.left, paths)} {term.operator} {self.amount(term.right, paths)})"
        variable = f"V{next(self.fresh)}"
        paths.append(f'number({self.owner(term, paths)}, "{term.feature}", {variable})')
        return variable

    def value(self, term, paths):
        if isinstance(term, c.Geometry):
            return f"box{boxes.from_wkt(term.data)}"
        paths.append(f'has({(node := self.owner(term, paths))}, "{term.feature}")')
        return f'value({node}, "{term.feature}")'

    def owner(self, chain, paths):
        node = f'"{chain.root.name}"' if isinstance(chain.root, c.Individual) else "Y" if chain.root == "that" else "X"
        for role in chain.roles:
            before, node = node, f"N{next(self.fresh)}"
            paths.append(f"pair({self.role(role)}, {before}, {node})")
        return node
