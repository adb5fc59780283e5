"""The grammar of statements, and the parser's entry points."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language import value_types
from mereon.language.origins import InputError, Located, Origin, suggestion
from mereon.language.syntax.cursor import Mismatch, T
from mereon.language.syntax.lexer import END, STRING, split_statements
from mereon.language.syntax.task_grammar import TaskGrammar
from mereon.language.tasks import Ask, Task
from mereon.language.trees import find


def parse(text: str, file: str) -> list[Located[s.Statement | Ask]]:
    return [Located(_run(origin, StatementGrammar.statement), origin) for origin in split_statements(text, file)]


def parse_task(text: str, file: str) -> Located[Task]:
    origin = Origin(file, 1, text)
    return Located(_run(origin, StatementGrammar.task), origin)


def _run(origin: Origin, rule: Callable[["StatementGrammar"], T]) -> T:
    grammar = StatementGrammar(origin)
    try:
        return grammar.whole(lambda: rule(grammar))
    except Mismatch as failure:
        raise InputError.at(origin, str(failure), failure.offset) from None
    except RecursionError:
        raise InputError.at(origin, "this statement is nested too deeply") from None


class StatementGrammar(TaskGrammar):
    """Parses one whole statement. Its first word is a keyword only if that reading fits."""

    def statement(self) -> s.Statement | Ask:
        rules: dict[str, Callable[[], Any]] = {
            "ask": lambda: Ask(self.task()),
            "expect": lambda: Ask(self.task(), expect=True),
            "import": lambda: s.Import(self.string()),
            "concepts": lambda: s.Declaration("concepts", self.separated(self.name)),
            "aliases": lambda: s.Declaration("aliases", self.separated(self.name)),
            "literals": lambda: s.Declaration("literals", self.separated(self.name)),
            "closed": lambda: s.Declaration("closed", self.separated(self.name)),
            "unsupported": lambda: s.Unsupported(self.string(), self.concept() if self.accept("if") else c.Thing()),
            "feature": self._feature,
            "total": self._total_feature,
            "role": self._role,
            "transitive": self._transitive_role,
            "default": self._default,
            "prefer": self._prefer,
            "from": self._mapping,
            "table": lambda: s.Table(self._defined_name(), self.string(), self._layer()),
            "view": lambda: s.View(self._defined_name(), self.concept()),
            "threshold": lambda: s.Threshold(self.expect(*value_types.threshold_predicates()), self.number()),
            "description": lambda: s.Description(self._defined_name(), self.concept()),
            "label": lambda: s.Label(self._defined_name(), self._labelled(self.role)),
            "schema": lambda: s.Schema(*self._rooted(lambda: self._labelled(self._schema_item))),
            "graph": self._graph,
        }
        first, second = self.peek(), self.peek(1)
        try:
            result: s.Statement | Ask = self.either(
                *self.keyword_rule(rules), self.axiom, lambda: s.Facts(self.whole_pattern())
            )
        except Mismatch as failure:
            if failure.offset == second.start and first.text not in rules and (hint := suggestion(first.text, rules)):
                raise Mismatch(first.start, f"no statement starts like this{hint}") from None
            raise
        return result

    def _defined_name(self) -> str:
        name = self.name()
        self.expect("=")
        return name

    def _total_feature(self) -> s.Statement:
        self.expect("feature")
        return self._feature(total=True)

    def _feature(self, total: bool = False) -> s.Statement:
        name = self.name("the feature's name")
        if self.at(":") and self.at_name(1) and (self.peek(2).kind == END or self.at("tolerance", ahead=2)):
            self.take()
            kind = self.expect(*value_types.feature_types())
            return s.ValueFeature(name, kind, total, self._tolerance(kind) if self.at("tolerance") else Fraction(0))
        return s.FunctionalRole(name, self._ends(), total)

    def _tolerance(self, kind: str) -> Fraction:
        word, start, percent = self.take(), self.peek(), self.number()
        if kind != "region":
            self.refuse("only a region has a tolerance", word)
        self.expect("%")
        if percent >= 50:
            self.refuse("a tolerance must be below 50%, or a region could both touch and lie inside another", start)
        return percent / 100

    def _ends(self) -> tuple[c.Concept, c.Concept] | None:
        if not self.accept(":"):
            return None
        domain = self.concept()
        self.expect("->")
        return domain, self.concept()

    def _transitive_role(self) -> s.Statement:
        self.expect("role")
        return s.PlainRole(self.name("the role's name"), self._ends(), transitive=True)

    def _role(self) -> s.Statement:
        role = self.role()
        if self.accept("then"):
            steps = (role, *self.separated(self.role, "then"))
            self.expect("<=")
            return s.RoleChain(steps, self.role())
        if not isinstance(role, c.RoleName) or self.at("<="):
            self.expect("<=")
            if self.at("not") and self.peek(1).kind != END:
                self.take()
                return s.DisjointRoles(role, self.role())
            return s.RoleInclusion(role, self.role())
        if self.accept("="):
            return s.RoleDefinition(role.name, self.role())
        return s.PlainRole(role.name, self._ends())

    def _default(self) -> s.Default:
        name = self.name("the default's name")
        self.expect(":")
        prerequisite = self._part(self.query) if self.accept("if") else None
        justifications = []
        while (word := self.expect("assume", "consistent", "then")) == "consistent":
            justifications.append(self._part(self.pattern))
        conclusion = self._part(self.pattern)
        if word == "assume":
            justifications.append(conclusion)
        return s.Default(name, prerequisite, tuple(justifications), conclusion)

    def _part(self, pattern: Callable[[], s.Pattern]) -> c.Concept | s.Pattern:
        """A lone bracket is a pattern if a comma follows it or one of its chains starts at a subject."""
        if self.at_assertion():
            return pattern()
        start = self.position
        concept = self.concept()
        if isinstance(concept, c.Bracket):
            chains = find(concept, c.Chain)
            rooted = [isinstance(chain.root, c.Subject) for chain in chains]
            if self.at(",") or (any(rooted) and all(chain.root or chain.roles for chain in chains)):
                self.position = start
                return pattern()
        return concept

    def _prefer(self) -> s.Prefer:
        winner = self.name("a default")
        self.expect("over")
        return s.Prefer(winner, self.name("a default"))

    def _layer(self) -> str | None:
        return self.string() if self.accept("layer") else None

    def _mapping(self) -> s.Mapping:
        if self.peek().kind == STRING:
            source = s.Source("file", self.string(), self._layer())
        elif self.peek(1).kind == STRING and self.accept("sql"):
            source = s.Source("sql", self.string())
        else:
            source = s.Source("table", self.name("a file in double quotes, a table or `sql`"))
        self.expect("map")
        if self.at("description") and not self.at(":", ahead=1):
            self.take()
            subject = self.subject()
            self.expect("=")
            return s.Mapping(source, (s.Member(subject, self.concept()),), describes=True)
        return s.Mapping(source, self.pattern())

    def _labelled(self, rule: Callable[[], T]) -> T:
        self.labels = True
        try:
            return rule()
        finally:
            self.labels = False

    def _rooted(self, item: Callable[[], T]) -> tuple[str, str, tuple[T, ...]]:
        name = self.name()
        self.expect("root")
        root = self.name("a node")
        has_items = self.accept(":") and self.peek().kind != END
        return name, root, self.separated(item) if has_items else ()

    def _edge_target(self) -> str:
        self.expect("->")
        target = self.name("a node")
        self.expect("via")
        return target

    def _schema_item(self) -> s.SchemaEdge | s.NodeConstraint:
        node = self.name("a node")
        if self.accept(":"):
            return s.NodeConstraint(node, self.concept())
        return s.SchemaEdge(node, self._edge_target(), self.role())

    def _graph(self) -> s.Statement:
        if self.at("=", ahead=1):
            name, path = self._defined_name(), self.string()
            if not self.accept("id"):
                return s.GraphFile(name, path)
            identifier = self.string()
            self.expect("idref")
            return s.GraphFile(name, path, identifier, self.separated(self.string))
        return s.Graph(*self._rooted(lambda: s.GraphEdge(self.name("a node"), self._edge_target(), self._label())))

    def _label(self) -> c.Number | c.Text | c.Keyword:
        """A number may be a fraction."""
        label = self.literal()
        if not isinstance(label, c.Number) or not self.at("/"):
            return label
        slash = self.take()
        if not (divisor := self.number()):
            self.refuse("this divides by zero", slash)
        return c.Number(label.value / divisor)
