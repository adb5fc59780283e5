"""Guesses a whole finite interpretation, and evaluates concepts in it as their definitions say.

The domain is the named individuals and up to `spare` others. Regions are related by the composition table on all
triples, and other features take one of a few values. There is no tableau here, no normal form and nothing lazy.

A model found here is a model. That none is found proves something only where `model_sizes` says that it would have
fitted. Where the manual leaves two readings open, only the models count that both allow:

- A literal shares no value with another, and satisfies the general axioms too. Only one that has no concept name and no
  value is spared `Thing <= A` and `Thing <= r some C`.
- No pair is linked by two of the roles that one `min 2 of (...)` counts.
"""

from collections import defaultdict
from itertools import combinations, count, product

import clingo

from mereon.backends.solvers.program_loader import source
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language.trees import find, rewrite, walk
from reference import boxes, values

INTERPRETATION = """
{ element(X) } :- spare(X).
:- element(X), spare(X), spare(X - 1), not element(X - 1).
denotes(Name, Name) :- individual(Name), not alias(Name).
{ denotes(Name, X) : individual(X) } = 1 :- alias(Name).
:- denotes(_, X), not denotes(X, X).
element(X) :- denotes(X, X).

{ literal(X) } :- element(X), spare(X), literal_role(_).
bare(X) :- literal(X), not is(_, X), not has(X, _, _).
thing(X) :- element(X), not literal(X).
:- not thing(_).
:- edge(_, X, _), literal(X).
:- edge(Role, _, Y), literal_role(Role), not literal(Y).
:- edge(Role, _, Y), not literal_role(Role), literal(Y).
:- literal(X), literal(Y), X < Y, has(X, Feature, Value), has(Y, Feature, Value).

{ is(Name, X) } :- name(Name), element(X).
{ edge(Role, X, Y) } :- role(Role), element(X), element(Y).
{ has(X, Feature, Value) : candidate(Feature, Value) } 1 :- element(X), candidate(Feature, _).
{ has(X, Feature, region(X, Feature)) } :- element(X), spatial(Feature).
region(region(X, Feature)) :- spatial(Feature), individual(X).
region(region(X, Feature)) :- spatial(Feature), spare(X).
"""
PREDICATES = {
    "=": {"eq"},
    "!=": set(c.RCC8) - {"eq"},
    "within": {"tpp", "ntpp", "eq"},
    "contains": {"tppi", "ntppi", "eq"},
    "intersects": set(c.RCC8) - {"dc"},
    "disjoint": {"dc"},
    "touches": {"ec"},
    "overlaps": {"po"},
    "crosses": set(),
}
MANY_SPARE = 3  # from here on, features get more values too


def parts(pattern):
    """The questions that make up a pattern: its assertions, or the whole if `_` variables join them."""
    return [tuple(pattern)] if find(tuple(pattern), c.Blank) else list(pattern)


def conjuncts(concept):
    match concept:
        case c.And(operands):
            return [part for operand in operands for part in conjuncts(operand)]
        case c.Not(c.Not(operand)):
            return conjuncts(operand)
        case c.Not(c.Or(operands)):
            return conjuncts(c.And(tuple(map(c.Not, operands))))
        case c.Not(c.Only(role, filler)):
            return [c.Some(role, c.Not(filler))]
    return [concept]


def variable(root):
    return f"B{root.name}" if isinstance(root, c.Blank) else "Y" if root == "that" else "X"


class Semantics:
    """`questions` are all that will be asked: assertions, other statements, patterns with `_` variables, and concepts.

    A concept is true if it has an instance.
    """

    def __init__(self, statements, questions, spare):
        self.trees = tuple(statements), tuple(questions)
        self.nodes = defaultdict(list)  # of the trees, by their kind
        for node in walk(self.trees):
            self.nodes[type(node)].append(node)
        self.definitions = {one.name: one.role for one in statements if isinstance(one, s.RoleDefinition)}
        self.types = {one.name: one.type for one in self.nodes[s.ValueFeature]}
        declared = [(one.kind, name) for one in statements if isinstance(one, s.Declaration) for name in one.names]
        aliases = [name for kind, name in declared if kind == "aliases"]
        self.names = tuple(dict.fromkeys([*(one.name for one in self.nodes[c.Individual]), *aliases]))
        self.spare = spare
        self.rules = [f"spare(1..{spare}).", *(f'individual("{name}").' for name in self.names)]
        self.rules += [f'alias("{name}").' for name in aliases]
        self.rules += [f'literal_role("{name}").' for kind, name in declared if kind == "literals"]
        self.numbers, self.candidates, self.boxes, self.fresh = {}, {}, set(), count()
        for statement in statements:
            if not isinstance(statement, s.RoleDefinition):
                self.rules += [f":- {body}." for body in self.violations(statement, "element")]
        atoms = {question: self.truth(question) for question in questions}
        self.close([name for kind, name in declared if kind == "closed"], statements)
        for one, other in product(self.boxes, repeat=2):
            self.rules.append(f"region(box{one}). :- not scenario(box{one}, box{other}, {boxes.relation(one, other)}).")
        if "region" in self.types.values():
            self.rules += map(source, ["rcc8/relations", "rcc8/table", "rcc8/triples"])
        self.control = clingo.Control(["--warn=none"])
        self.control.add("\n".join([INTERPRETATION, *self.rules]))
        self.control.ground([("base", [])])
        found = {question: self.control.symbolic_atoms[clingo.parse_term(atom)] for question, atom in atoms.items()}
        self.literals = {question: atom.literal if atom is not None else 0 for question, atom in found.items()}
        self.known = {}

    def close(self, names, statements):
        """Each of the names holds only of what the individuals denote for which a fact states it."""
        facts = [one for statement in statements if isinstance(statement, s.Facts) for one in statement.pattern]
        for name, *subjects in (found for fact in facts for found in self.states(fact) if found[0] in names):
            ends = "XY"[: len(subjects)]
            body = ", ".join(f'denotes("{subject.name}", {end})' for subject, end in zip(subjects, ends, strict=True))
            self.rules.append(f'stated("{name}", {", ".join(ends)}) :- {body}.')
        for name in names:
            self.rules.append(f':- is("{name}", X), not stated("{name}", X).')
            self.rules.append(f':- has(X, "{name}", _), not stated("{name}", X).')
            self.rules.append(f':- edge("{name}", X, Y), not stated("{name}", X, Y).')

    def states(self, fact):
        """The names that a fact states, each with its subjects. It is respelled until it is plain to see."""
        match fact:
            case s.Member(subject, c.Named(name)):
                yield name, subject
            case s.Related(subject, target, c.RoleName(name)) if name not in self.definitions:
                yield name, subject, target
            case s.Holds(formula):
                yield from self.needs(formula, {})
            case s.Member(subject, c.Bracket(formula)):
                yield from self.needs(formula, {None: subject})
            case s.Related(subject, target, c.FormulaRole(formula)):
                yield from self.needs(formula, {"this": subject, "that": target})
            case _:
                yield from (found for part in self.respelled(fact) for found in self.states(part))

    def needs(self, formula, roots):
        for chain in find(formula, c.Chain):
            if not chain.roles and isinstance(owner := roots.get(chain.root, chain.root), c.Individual):
                yield chain.feature, owner

    def respelled(self, fact):
        if isinstance(fact, s.Related):
            if isinstance(fact.role, c.Inverse):
                return [s.Related(fact.target, fact.subject, fact.role.role)]
            return [s.Related(fact.subject, fact.target, self.definitions[fact.role.name])]
        subject = fact.subject
        found = []
        for part in conjuncts(fact.concept):
            match part:
                case c.Loop(role):
                    found.append(s.Related(subject, subject, role))
                case c.Some(role, filler) | c.Counting("min" | "exactly", int(), ((role, filler),)):
                    if getattr(part, "number", 1):
                        targets = [one.subject for one in conjuncts(filler) if isinstance(one, c.Nominal)]
                        found += [s.Member(target, filler) for target in targets]
                        found += [s.Related(subject, target, role) for target in targets]
                        found += [] if self.is_plain(role) else [s.Related(subject, None, role)]
                case c.Named() | c.Bracket():
                    found.append(s.Member(subject, part))
        return found

    def is_plain(self, role):
        if isinstance(role, c.RoleName):
            return role.name not in self.definitions or self.is_plain(self.definitions[role.name])
        return isinstance(role, c.Inverse) and self.is_plain(role.role)

    def possible(self, true=(), false=()):
        """Whether some model makes these questions true and those false."""
        key = frozenset(true), frozenset(false)
        if key not in self.known:
            positive = [self.literals[question] for question in key[0]]
            negative = [-self.literals[question] for question in key[1] if self.literals[question]]
            self.known[key] = all(positive) and self.control.solve(assumptions=positive + negative).satisfiable
        return self.known[key]

    def entails(self, given, questions):
        return not any(self.possible(given, [question]) for question in questions)

    def atom(self, bodies, arguments=()):
        """A new atom that holds if any of the bodies does."""
        head = f"holds({', '.join([str(next(self.fresh)), *arguments])})"
        self.rules += [f"{head} :- {', '.join([*(f'element({x})' for x in arguments), body])}." for body in bodies]
        return head

    def violations(self, statement, domain):
        """Rule bodies, any of which makes the statement false. A general axiom speaks of the members of `domain`."""

        def pair(role, one="X", other="Y"):
            return f"pair({self.role(c.RoleName(role) if isinstance(role, str) else role)}, {one}, {other})"

        def outside(name, ends):
            return [f"{pair(name)}, not in({self.concept(end)}, {x})" for end, x in zip(ends or (), "XY", strict=False)]

        def every(below, above):
            return [f"{domain}(X), in({self.concept(below)}, X), not in({self.concept(above)}, X)"]

        match statement:
            case s.ValueFeature(name, _, True):
                return every(c.Thing(), c.Bracket(c.Defined(c.Chain(None, (), name))))
            case s.FunctionalRole(name, ends, total):
                missing = every(ends[0] if ends else c.Thing(), c.Some(c.RoleName(name), c.Thing())) if total else []
                return [f"{pair(name)}, {pair(name, 'X', 'Z')}, Y < Z", *outside(name, ends), *missing]
            case s.PlainRole(name, ends, transitive):
                shortcut = f"{pair(name)}, {pair(name, 'Y', 'Z')}, not {pair(name, 'X', 'Z')}"
                return outside(name, ends) + [shortcut] * transitive
            case s.RoleInclusion(below, above):
                return [f"{pair(below)}, not {pair(above)}"]
            case s.RoleDefinition(name, role):
                return [f"{pair(name)}, not {pair(role)}", f"{pair(role)}, not {pair(name)}"]
            case s.RoleChain(steps, above):
                path = ", ".join(pair(step, f"X{n}", f"X{n + 1}") for n, step in enumerate(steps))
                return [f"{path}, not {pair(above, 'X0', f'X{len(steps)}')}"]
            case s.DisjointRoles(one, other):
                return [f"{pair(one)}, {pair(other)}"]
            case s.Inclusion(c.Thing(), c.Named() | c.Some() as above) if domain == "element":
                return [f"element(X), not bare(X), not in({self.concept(above)}, X)"]
            case s.Inclusion(below, above):
                return every(below, above)
            case s.Equivalence(left, right):
                return every(left, right) + every(right, left)
            case s.View(name, concept):
                return self.violations(s.Equivalence(c.Named(name), concept), domain)
            case s.Unsupported(_, wherever):
                return every(wherever, c.Nothing())
            case s.Facts(pattern):
                return [f"not {self.truth(question)}" for question in parts(pattern)]
            case s.Mapping() | s.Import():
                raise NotImplementedError(statement)
        return []

    def truth(self, question):
        if isinstance(question, s.Assertion):
            question = (question,)
        if isinstance(question, tuple):
            return self.atom([", ".join(map(self.assertion, question))])
        if isinstance(question, c.Concept):
            return self.atom([f"thing(X), in({self.concept(question)}, X)"])
        return self.atom([f"not {self.atom(self.violations(question, 'thing'))}"])

    def assertion(self, tree):
        def element(subject):
            if isinstance(subject, c.Blank):
                return variable(subject)
            body.append(f'denotes("{subject.name}", {(name := f"N{next(self.fresh)}")})')
            return name

        body = []
        match tree:
            case s.Member(subject, concept):
                last = f"in({self.concept(concept)}, {element(subject)})"
            case s.Related(subject, target, role):
                last = f"pair({self.role(role)}, {element(subject)}, {element(target)})"
            case s.Holds(formula):
                last = self.formula(formula, True)
        return ", ".join([*body, last])

    def concept(self, tree):
        """An integer in the place of a concept is one that has its number already."""
        if isinstance(tree, int):
            return tree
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
                return [f"not in({self.concept(c.Some(role, c.Not(filler)))}, X)"]
            case c.Loop(role):
                return [f"pair({self.role(role)}, X, X)"]
            case c.Nominal(c.Individual(name)):
                return [f'denotes("{name}", X)']
            case c.Counting(bound, number, alternatives):
                numbered = [(self.role(role), self.concept(filler)) for role, filler in alternatives]
                for one, other in combinations({role for role, _ in numbered}, 2):
                    self.rules.append(f":- pair({one}, X, Y), pair({other}, X, Y).")
                counted = "; ".join(f"Y : pair({role}, X, Y), in({filler}, Y)" for role, filler in numbered)
                return [f"#count {{ {counted} }} { {'min': '>=', 'max': '<=', 'exactly': '='}[bound] } {number}"]
            case c.Fixpoint(kind, name, body):
                stage = self.concept(c.Nothing() if kind == "mu" else c.Thing())
                for _ in range(len(self.names) + self.spare):
                    stage = self.concept(
                        rewrite(body, lambda node, by=stage: by if node == c.Recursion(name) else node)
                    )
                return [f"in({stage}, X)"]
            case c.Bracket(formula):
                return [self.formula(formula, True)]
        raise NotImplementedError(tree)

    def role(self, tree):
        if isinstance(tree, c.RoleName) and tree.name in self.definitions:
            return self.role(self.definitions[tree.name])
        if tree not in self.numbers:
            number = self.numbers[tree] = next(self.fresh)
            match tree:
                case c.RoleName(name):
                    self.rules.append(f'role("{name}").')
                    body = f'edge("{name}", X, Y)'
                case c.Inverse(role):
                    body = f"pair({self.role(role)}, Y, X)"
                case c.FormulaRole(formula):
                    body = self.formula(formula, True)
            self.rules.append(f"pair({number}, X, Y) :- element(X), element(Y), {body}.")
        return self.numbers[tree]

    def formula(self, tree, wanted):
        """An atom for this: every occurrence of a chain has a value, and with those the formula is as wanted.

        Each occurrence picks its own successors, so the operands of `and` and `or` do not depend on each other.
        """
        chains = find(tree, c.Chain)
        arguments = sorted({variable(one.root) for one in chains if not isinstance(one.root, c.Individual)})
        defined = [self.reaches(chain, "_") for chain in chains]
        match tree:
            case c.Negation(operand):
                return self.formula(operand, not wanted)
            case c.Conjunction(operands) | c.Disjunction(operands):
                atoms = [self.formula(operand, wanted) for operand in operands]
                cases = [atoms] if isinstance(tree, c.Conjunction) == wanted else [[one, *defined] for one in atoms]
            case c.Defined():
                cases = [defined] * wanted
            case c.Topology(relations, left, right):
                cases = self.regions(relations if wanted else set(c.RCC8) - relations, left, right)
            case c.Comparison((left, right), (sign,)) if any(self.types[one.feature] == "region" for one in chains):
                return self.formula(c.Topology(frozenset(PREDICATES[sign]), left, right), wanted)
            case _:
                cases = self.table(tree, wanted)
        return self.atom([", ".join(case) or "#true" for case in cases], arguments)

    def regions(self, relations, *terms):
        if not any(isinstance(term, c.Chain) for term in terms):
            return [[]] * (boxes.relation(*map(values.box, terms)) in relations)
        label, body = next(self.fresh), []
        for term, name in zip(terms, "UV", strict=True):
            if isinstance(term, c.Chain):
                body.append(self.reaches(term, name))
            else:
                self.boxes.add(values.box(term))
                body.append(f"{name} = box{values.box(term)}")
        self.rules += [f"in_label({label}, U, V) :- scenario(U, V, {relation})." for relation in relations]
        return [[*body, f"in_label({label}, U, V)"]]

    def table(self, test, wanted):
        """Lists the values for which a test is as wanted."""
        chains = []

        def numbered(node):
            if not isinstance(node, c.Chain):
                return node
            chains.append(node)
            return c.Bound(f"V{len(chains)}")

        test, number = rewrite(test, numbered), next(self.fresh)
        names = [f"V{n}" for n in range(1, len(chains) + 1)]
        for row in product(*(enumerate(self.candidates[chain.feature]) for chain in chains)):
            if values.holds(test, {c.Bound(name): one for name, (_, one) in zip(names, row, strict=True)}) == wanted:
                self.rules.append(f"row({number}{''.join(f', {position}' for position, _ in row)}).")
        return [[f"row({', '.join([str(number), *names])})", *map(self.reaches, chains, names)]]

    def reaches(self, chain, value):
        feature, named = chain.feature, isinstance(chain.root, c.Individual)
        if self.types[feature] == "region":
            self.rules.append(f'spatial("{feature}").')
        elif feature not in self.candidates:
            self.candidates[feature] = values.candidates(self.types[feature], self.trees, more=self.spare >= MANY_SPARE)
            self.rules.append(f'candidate("{feature}", 0..{len(self.candidates[feature]) - 1}).')
        if chain not in self.numbers:
            number = self.numbers[chain] = next(self.fresh)
            body = [f'denotes("{chain.root.name}", N0)'] if named else []
            body += [f"pair({self.role(role)}, N{n}, N{n + 1})" for n, role in enumerate(chain.roles)]
            body.append(f'has(N{len(chain.roles)}, "{feature}", V)')
            self.rules.append(f"reaches({number}, {'0' if named else 'N0'}, V) :- {', '.join(body)}.")
        return f"reaches({self.numbers[chain]}, {'0' if named else variable(chain.root)}, {value})"
