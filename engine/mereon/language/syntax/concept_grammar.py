"""The grammar of concepts, roles and patterns."""

from mereon.language import concepts as c
from mereon.language.origins import Origin
from mereon.language.statements import Assertion, Holds, Member, Pattern, Related
from mereon.language.syntax.cursor import Mismatch
from mereon.language.syntax.formula_grammar import FormulaGrammar
from mereon.language.syntax.lexer import END, NUMBER, STRING, SYMBOL, WORD
from mereon.language.trees import anchor, find

_BOUNDS = ("min", "max", "exactly")
_AFTER_NAME = ("and", "or", "assume", "consistent", "then", "with", "to", "sort", "-")
_FIXPOINTS = {"mu": "mu", "nu": "nu", "μ": "mu", "\N{MICRO SIGN}": "mu", "ν": "nu"}


class ConceptGrammar(FormulaGrammar):
    """Parses concepts, roles and patterns by recursive descent. Each method reads one and returns its tree."""

    def __init__(self, origin: Origin) -> None:
        super().__init__(origin)
        self.recursions: tuple[str, ...] = ()

    def concept(self) -> c.Concept:
        operands = self.separated(self._intersection, "or")
        return operands[0] if len(operands) == 1 else c.Or(operands)

    def _intersection(self) -> c.Concept:
        operands = self.separated(self.tight_concept, "and")
        return operands[0] if len(operands) == 1 else c.And(operands)

    def tight_concept(self) -> c.Concept:
        """A concept with no `and` or `or` outside parentheses."""
        with self.nested():
            if self.at("not") and self._concept_follows():
                self.take()
                return c.Not(self.tight_concept())
            if self._at_known():
                self.take()
                return c.Known(self.tight_concept())
            if fixpoint := self._fixpoint():
                return fixpoint
            if self.at(*_BOUNDS) and self.peek(1).kind == NUMBER:
                bound, number = self.take().text, self.whole_number()
                self.expect("of")
                return c.Counting(bound, number, self.enclosed("(", lambda: self.separated(self._alternative), ")"))
            if self.at("["):
                formula = self.bracket()
                return self._restriction(c.FormulaRole(formula)) if self._at_quantifier() else c.Bracket(formula)
            if self.at_role():
                return self._restriction(self.role())
            return self._atomic()

    def _concept_follows(self) -> bool:
        token = self.peek(1)
        return token.kind != END and (token.kind != SYMBOL or token.text in ("(", "[", "{", "-"))

    def _at_known(self) -> bool:
        """`known` is a name wherever what follows it could also follow a name."""
        if not (self.at("known") and self._concept_follows()) or self.at(*_AFTER_NAME, ahead=1):
            return False
        return not self._at_quantifier(1)

    def _at_quantifier(self, ahead: int = 0) -> bool:
        counting = self.at(*_BOUNDS, ahead=ahead) and self.peek(ahead + 1).kind == NUMBER
        return counting or self.at("some", "only", ahead=ahead)

    def at_role(self) -> bool:
        """Whether a restriction starts here, with a role that is not a bracket."""
        if self.labels and (self.peek().kind in (STRING, NUMBER) or self.at("-")):
            return True
        ahead = int(self.at("(") and self.at("inverse", ahead=1))
        group = ahead
        while self.at("inverse", ahead=ahead) and not self._at_quantifier(ahead + 1) and self._role_at(ahead + 1):
            ahead += 1
        if ahead > group and self.at("[", ahead=ahead):
            return not group
        if group and not self.at(")", ahead=ahead + 1):
            return False
        return self.at_name(ahead) and self._at_quantifier(ahead + 1 + group)

    def _role_at(self, ahead: int) -> bool:
        return self.at_name(ahead) or self.at("[", ahead=ahead)

    def role(self) -> c.Role:
        with self.nested():
            if self.at("("):
                return self.enclosed("(", self.role, ")")
            if self.at("["):
                return c.FormulaRole(self.bracket())
            if self.at("inverse") and self._role_at(1) and not self._at_quantifier(1):
                self.take()
                return c.Inverse(self.role())
            if self.labels and self.accept("any"):
                return c.AnyLabel()
            if self.labels and (not self.at_name() or self.at("true", "false", "null")):
                return c.LiteralLabel(self.literal())
            return c.RoleName(self.name("a role"))

    def _restriction(self, role: c.Role) -> c.Concept:
        word = self.expect("some", "only", *_BOUNDS)
        if word in _BOUNDS:
            return c.Counting(word, self.whole_number(), ((role, self.tight_concept()),))
        if word == "some" and self.accept("Self"):
            return c.Loop(role)
        return (c.Some if word == "some" else c.Only)(role, self.tight_concept())

    def _alternative(self) -> tuple[c.Role, c.Concept]:
        role = self.role()
        self.expect("to")
        return role, self.concept()

    def _fixpoint(self) -> c.Fixpoint | None:
        word = self.peek().text if self.peek().kind == WORD else ""
        if word in _FIXPOINTS and self.at_name(1) and self.at(".", ahead=2):
            kind, variable = _FIXPOINTS[self.take().text], self.name()
        elif word[:1] in _FIXPOINTS and word[1:] and self.at(".", ahead=1):
            kind, variable = _FIXPOINTS[word[0]], self.name()[1:]
        else:
            return None
        self.expect(".")
        outer, self.recursions = self.recursions, (*self.recursions, variable)
        try:
            return c.Fixpoint(kind, variable, self.concept())
        finally:
            self.recursions = outer

    def _atomic(self) -> c.Concept:
        if self.at("("):
            return self.enclosed("(", self.concept, ")")
        if self.at("{"):
            return c.Nominal(self.enclosed("{", self.subject, "}"))
        if self.accept("Thing"):
            return c.Thing()
        if self.accept("Nothing"):
            return c.Nothing()
        name = self.name("a concept")
        return c.Recursion(name) if name in self.recursions else c.Named(name)

    def pattern(self) -> Pattern:
        return self.separated(self._assertion)

    def at_assertion(self) -> bool:
        """Whether `a :`, `?x` or `(a,` comes next."""
        if self.at("("):
            return self.at("?", ahead=1) or (self.at_name(1) and self.at(",", ahead=2))
        return self.at("?") or (self.at_name() and self.at(":", "!=", ahead=1))

    def _assertion(self) -> Assertion:
        if self.at("["):
            formula = anchor(self.bracket())
            for chain in find(formula, c.Chain):
                if not isinstance(chain.root, c.Subject):
                    message = f"a bracket on its own needs an individual before each feature, as in `a.{chain.feature}`"
                    raise Mismatch(self.peek(-1).start, message)
            return Holds(formula)
        if self.accept("("):
            subject = self.subject()
            self.expect(",")
            target = self.subject()
            self.expect(")")
            self.expect(":")
            return Related(subject, target, self.role())
        subject = self.subject()
        if self.accept("!="):
            return Member(subject, c.Not(c.Nominal(self.subject())))
        self.expect(":")
        return Member(subject, self.concept())
