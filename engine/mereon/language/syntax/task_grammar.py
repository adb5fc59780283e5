"""The grammar of tasks, and of the orders and projections in a query on descriptions."""

from collections.abc import Callable

from mereon.language import concepts as c
from mereon.language import tasks as t
from mereon.language.statements import Equivalence, Inclusion, Pattern
from mereon.language.syntax.concept_grammar import ConceptGrammar
from mereon.language.syntax.cursor import T
from mereon.language.syntax.lexer import WORD
from mereon.language.trees import anchor


class TaskGrammar(ConceptGrammar):
    """Parses what follows `ask` or `expect`."""

    def task(self) -> t.Task:
        """A task reaches to the end of the statement. Its first word is a keyword only if that reading fits."""
        rules: dict[str, Callable[[], t.Task]] = {
            "consistent": t.Consistent,
            "classify": t.Classify,
            "satisfiable": lambda: t.Satisfiable(self.concept()),
            "instances": lambda: t.Instances(self.concept()),
            "types": lambda: t.Types(self.name("an individual")),
            "entails": lambda: t.EntailsFile(self.string()),
            "relation": self._relation,
            "select": self._select,
            "sql": self._sql,
            "extensions": self._extensions,
            "answers": self._answers,
            "skeptical": lambda: t.Consequence("skeptical", self.query(), self._specificity()),
            "credulous": lambda: t.Consequence("credulous", self.query(), self._specificity()),
            "descriptions": self._descriptions,
            "graph": self._conforms,
            "schema": self._schema_task,
            "conflicts": lambda: t.Conflicts(self.whole_number() if self.accept("limit") else None),
            "count": lambda: t.Count(self.task()),
            "why": lambda: t.Why(self.task()),
            "plan": lambda: t.PlanOf(self.task()),
        }
        with self.nested():
            return self.either(*self.keyword_rule(rules), self.axiom, lambda: t.Entailed(self.whole(self.query)))

    def keyword_rule(self, rules: dict[str, Callable[[], T]]) -> list[Callable[[], T]]:
        """The rule that the next word names, if there is one."""
        word = self.peek()
        if word.kind != WORD or word.text not in rules:
            return []

        def rule() -> T:
            self.take()
            return self.whole(rules[word.text])

        return [rule]

    def axiom(self) -> Inclusion | Equivalence:
        left = self.concept()
        kind = Inclusion if self.expect("<=", "=") == "<=" else Equivalence
        return kind(left, self.whole(self.concept))

    def whole_pattern(self) -> Pattern:
        return self.whole(self.pattern)

    def _relation(self) -> t.Relation:
        left = self._value_of_individual()
        self.expect(",")
        return t.Relation(left, self._value_of_individual())

    def _value_of_individual(self) -> c.Chain:
        start = self.position
        chain = anchor(self.chain())
        if not isinstance(chain.root, c.Individual):
            self.position = start
            self.wanted("an individual's region, as in `a.loc`")
        return chain

    def _select(self) -> t.Select:
        selected = self.separated(self._variable)
        self.expect("where")
        return t.Select(selected, self.query())

    def query(self) -> Pattern:
        """A pattern that is asked rather than stated, so that `_z` is a variable in it."""
        self.blanks = True
        try:
            return self.pattern()
        finally:
            self.blanks = False

    def _variable(self) -> c.Variable:
        self.expect("?")
        return c.Variable(self.name("a variable's name"))

    def _sql(self) -> t.Sql:
        self.expect("select")
        return t.Sql(self._select())

    def _extensions(self) -> t.Extensions:
        specificity = self._specificity()
        limit = self.whole_number() if self.accept("limit") else None
        return t.Extensions(limit, specificity or self._specificity())

    def _answers(self) -> t.Answers:
        if not self.accept("in"):
            return t.Answers(limit=self.whole_number() if self.accept("limit") else None)
        self.expect("extensions")
        extensions = self._extensions()
        return t.Answers(True, extensions.limit, extensions.specificity)

    def _specificity(self) -> bool:
        return self.accept("with") and bool(self.expect("specificity"))

    def _conforms(self) -> t.Conforms:
        graph = self.name("a graph")
        self.expect("conforms")
        return t.Conforms(graph, self.name("a schema"))

    def _schema_task(self) -> t.Task:
        schema = self.name("a schema")
        if self.expect("consistent", "<=") == "consistent":
            return t.SchemaConsistent(schema)
        return t.SchemaInclusion(schema, self.name("a schema"))

    def _descriptions(self) -> t.Descriptions:
        steps: list[t.Where | t.Sort | t.Project] = []
        while self.accept("|"):
            word = self.expect("where", "sort", "project")
            if word == "where":
                steps.append(t.Where(self.concept()))
            else:
                steps.append(t.Sort(self._order()) if word == "sort" else t.Project(self._projection()))
        return t.Descriptions(tuple(steps))

    def _order(self) -> t.Order:
        return self.separated(self._order_key)

    def _order_key(self) -> t.ByFeature | t.Split:
        with self.nested():
            if (
                self.at("split")
                and (self.at("(", "[", "{", ahead=1) or self.at_name(1))
                and not self.at("desc", ahead=1)
            ):
                self.take()
                concept = c.Named(self.name()) if self._at_split_by_known() else self.concept()
                return t.Split(concept, self._inner_order(), self._inner_order())
            return t.ByFeature(self.name("a feature"), self.accept("desc"))

    def _at_split_by_known(self) -> bool:
        """In `split known (price) (name)` it is a concept name. `split known (C) (price) (name)` has one group more."""
        if not (self.at("known") and self.at("(", ahead=1)):
            return False
        start, groups = self.position, 0
        self.take()
        while self.at("("):
            self.position, groups = self.position + self.group_length(), groups + 1
        self.position = start
        return groups == 2

    def _inner_order(self) -> t.Order:
        return self.enclosed("(", lambda: () if self.at(")") else self._order(), ")")

    def _projection(self) -> t.Projection:
        return self._joined("or", lambda: self._joined("and", self._tight_projection))

    def _joined(self, connective: str, operand: Callable[[], t.Projection]) -> t.Projection:
        operands = self.separated(operand, connective)
        return operands[0] if len(operands) == 1 else t.KeepJoined(connective, operands)

    def _tight_projection(self) -> t.Projection:
        with self.nested():
            if self.at("(", "[") and self.at("?", ahead=self.group_length()):
                return self._kept_concept()
            if self.at("[") or self.at_role():
                return self._kept_role()
            if self.at("("):
                return self.enclosed("(", self._projection, ")")
            if self.at("?", ahead=1):
                return self._kept_concept()
            if self.accept("types"):
                return t.KeepTypes(self.tight_concept() if self.accept("except") else None)
            return t.KeepFeature(self.name("a projection"))

    def _kept_concept(self) -> t.KeepConcept:
        concept = self.tight_concept()
        self.expect("?")
        return t.KeepConcept(concept)

    def _kept_role(self) -> t.KeepRole:
        role = self.role()
        self.expect("some")
        if not self.at("(") or self.at("?", "some", ahead=self.group_length()):
            return t.KeepRole(role, self._tight_projection())
        self.take()
        kept = t.KeepRole(role, self._projection(), self._order() if self.accept("sort") else None)
        self.expect(")")
        return kept
