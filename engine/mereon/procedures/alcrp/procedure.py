"""The tableau as a procedure. It takes every task about the facts and the axioms, and so comes last in the list."""

from mereon.language import concepts as c
from mereon.language import features
from mereon.language import statements as s
from mereon.language import tasks as t
from mereon.language.answers import Answer
from mereon.language.definitions import equation
from mereon.language.features import Feature, features_of
from mereon.language.rolling_up import without_blanks
from mereon.procedures import proofs
from mereon.procedures.alcrp import justification, queries
from mereon.procedures.alcrp.classification import subsumers
from mereon.procedures.alcrp.entailment import refutations
from mereon.procedures.alcrp.factory import tableaux
from mereon.procedures.alcrp.file_entailment import FileEntailmentPlan
from mereon.procedures.alcrp.finite_models import FiniteModel
from mereon.procedures.alcrp.outlook import outlook, typical_assumptions
from mereon.procedures.alcrp.reasoner import Reasoner
from mereon.procedures.interface import Context, Plan, Procedure

# With these alone, a concept says nothing of an individual that no edge connects to its own.
_LOCAL = (
    features.ALC
    | features.CONCEPT_AXIOMS
    | features.SCALAR_TESTS
    | {Feature.COUNTING, Feature.SELF_LOOP, Feature.INVERSE_ROLE, Feature.VALUE_PATH}
    | {Feature.SHAPES, Feature.REGIONS, Feature.IMAGES, Feature.GEOMETRY, Feature.SEMI_ALGEBRAIC_SET}
)
# The tableau has no rules for these. It takes each for an atom that may serve a refutation, but never a model.
_OPAQUE = {Feature.FIXPOINT, Feature.COUNTING_ALTERNATIVES, Feature.UNSUPPORTED_AXIOM}

SUPPORTED = (
    _LOCAL
    | _OPAQUE
    | {Feature.FURTHER_DOMAIN}  # it leaves every test on values to the list of concrete domains
    | features.ASSERTIONS
    | {Feature.NOMINAL, Feature.NAMED_VALUE, Feature.DEFINED_ROLE, Feature.DEFINED_ROLE_IN_PATH, Feature.TOLERANCE}
    | {Feature.FUNCTIONAL_ROLE, Feature.ROLE_INCLUSION, Feature.TRANSITIVE_ROLE, Feature.ROLE_CHAIN}
    | {Feature.DISJOINT_ROLES, Feature.ALIASES, Feature.BLANK_NODE, Feature.LITERALS, Feature.EXISTENTIAL_VARIABLE}
)

_ABOUT_CONCEPTS = (t.Satisfiable, s.Inclusion, s.Equivalence, t.Classify)
_X = c.Variable("x")


class TableauProcedure(Procedure):
    """Decides restricted ALCRP with counting and role hierarchies. Beyond that it searches within bounds."""

    name = "tableau"
    tasks = (*_ABOUT_CONCEPTS, t.Consistent, t.Entailed, t.EntailsFile, t.Instances, t.Select, t.Types, t.Relation)
    supports = SUPPORTED

    def prepare(self, context: Context, task: t.Task) -> Plan:
        knowledge = context.knowledge
        if isinstance(task, t.EntailsFile):
            return FileEntailmentPlan(context, task)
        if isinstance(task, t.Entailed):
            task = t.Entailed(without_blanks(task.pattern, knowledge.vocabulary.individuals))
        elif isinstance(task, t.Select):
            task = t.Select(task.variables, without_blanks(task.pattern, ()))
        return _TableauPlan(context, task)


def _assumptions(reasoner: Reasoner, task: t.Task) -> list[int]:
    """For a yes/no task, the assumptions of which it asks whether the facts refute them all. Else none."""
    match task:
        case t.Consistent():
            return [reasoner.tableau.assumption([])]
        case t.Satisfiable(concept):
            return [reasoner.someone(concept)]
        case s.Inclusion() | s.Equivalence():
            return refutations(reasoner, task)
        case t.Entailed(pattern):
            return refutations(reasoner, s.Facts(pattern))
    return []


class _TableauPlan(Plan):
    def __init__(self, context: Context, task: t.Task) -> None:
        self._knowledge, self._note, self._task = context.knowledge, context.note, task
        self.assumes_model = self._can_leave_out_the_facts()

    def _can_leave_out_the_facts(self) -> bool:
        """Rows in a database need not be fetched: beside a model of DL-Lite data there is room for a local concept."""
        data = self._knowledge.data
        if not (isinstance(self._task, _ABOUT_CONCEPTS) and data.is_resident):
            return False
        definitions = tuple(entry.item for entry in data.normal_statements if equation(entry.item))
        return features_of((self._task, definitions), data.declared) <= _LOCAL

    @property
    def _reasoner(self) -> Reasoner:
        factory = tableaux(self._knowledge)
        return factory.terminology if self.assumes_model else factory.whole

    def describe(self) -> str:
        task = self._task
        denied: list[s.Assertion] = []
        match task:
            case t.Select(_, pattern):
                denied += pattern
            case t.Instances(concept):
                denied.append(s.Member(_X, concept))
            case t.Relation(left, right):
                denied.append(s.Holds(c.Topology(frozenset(["eq"]), left, right)))
            case t.Classify() | t.Types():
                denied += [s.Member(_X, c.Named(name)) for name in self._knowledge.names().concepts]
        stated = denied if isinstance(task, t.Classify | t.Types) else []
        reasoner = self._reasoner
        return outlook(reasoner, _assumptions(reasoner, task) or typical_assumptions(reasoner, stated, denied))

    def answer(self) -> Answer:
        task = self._task
        reasoner = self._reasoner
        match task:
            case t.Consistent():
                return reasoner.consistent()
            case t.Instances(concept, among):
                return [name for (name,) in queries.select(reasoner, [_X.name], (s.Member(_X, concept),), among)]
            case t.Select(selected, pattern):
                return queries.select(reasoner, [variable.name for variable in selected], pattern)
            case t.Types(individual):
                return queries.types(reasoner, individual)
            case t.Classify():
                return subsumers(reasoner, sorted(self._knowledge.names().concepts))
            case t.Relation(left, right):
                return reasoner.relations(left, right)
        return reasoner.refutes_all(_assumptions(reasoner, task)) != proofs.wants_model(task)

    def explain(self) -> list[str]:
        knowledge, task = self._knowledge, self._task
        reasoner = tableaux(knowledge).whole
        if not (assumptions := _assumptions(reasoner, task)):
            return super().explain()
        if reasoner.is_refuted():
            return justification.conflict(knowledge, knowledge.statements)
        if reasoner.refutes_all(assumptions):
            given = proofs.premises(knowledge.statements)
            needed = justification.refutation(knowledge, given, lambda some: _assumptions(some, task))
            self._note(proofs.proof_note(task, bool(needed)))
            return [*map(proofs.cited, needed)]
        position = next(at for at, assumption in enumerate(assumptions) if reasoner.has_model(assumption))
        explicit = tableaux(knowledge).partial(knowledge.statements, explicit=True)
        lines = FiniteModel(explicit, _assumptions(explicit, task)[position]).lines()
        self._note(proofs.model_note(task))
        return proofs.shortened(lines)
