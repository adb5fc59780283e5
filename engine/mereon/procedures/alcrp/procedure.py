"""The tableau as a procedure. It takes every task about the facts and the axioms, and so comes last in the list."""

from collections.abc import Sequence

from mereon.language import concepts as c
from mereon.language import features
from mereon.language import statements as s
from mereon.language import tasks as t
from mereon.language.answers import Answer
from mereon.language.definitions import equation
from mereon.language.features import Feature, features_of
from mereon.language.rolling_up import without_blanks
from mereon.language.syntax import printer
from mereon.language.trees import individuals
from mereon.procedures import proofs
from mereon.procedures.alcrp import justification, queries, self_witnesses
from mereon.procedures.alcrp.classification import subsumers
from mereon.procedures.alcrp.entailment import refutations
from mereon.procedures.alcrp.factory import tableaux
from mereon.procedures.alcrp.file_entailment import FileEntailmentPlan
from mereon.procedures.alcrp.finite_models import FiniteModel
from mereon.procedures.alcrp.outlook import outlook, typical_assumptions
from mereon.procedures.alcrp.reasoner import Reasoner
from mereon.procedures.interface import Context, Plan, Procedure
from mereon.procedures.measured_values import MeasuredValues, commented

# With these alone, a concept says nothing of an individual that no edge connects to its own.
_LOCAL = (
    features.ALC
    | features.CONCEPT_AXIOMS
    | features.SCALAR_TESTS
    | {Feature.COUNTING, Feature.SELF_LOOP, Feature.INVERSE_ROLE, Feature.VALUE_PATH}
    | {Feature.SHAPES, Feature.REGIONS, Feature.IMAGES, Feature.GEOMETRY, Feature.SEMI_ALGEBRAIC_SET}
    | {Feature.MEASURE, Feature.CONTACT_TEST}
)
# The tableau has no rules for these. It takes each for an atom that may serve a refutation, but never a model.
_OPAQUE = {Feature.COUNTING_ALTERNATIVES, Feature.UNSUPPORTED_AXIOM}

SUPPORTED = (
    _LOCAL
    | _OPAQUE
    | {Feature.FURTHER_DOMAIN}  # it leaves every test on values to the list of concrete domains
    | features.ASSERTIONS
    | {Feature.FIXPOINT, Feature.CLOSED}
    | {Feature.NOMINAL, Feature.NAMED_VALUE, Feature.DEFINED_ROLE, Feature.DEFINED_ROLE_IN_PATH, Feature.TOLERANCE}
    | {Feature.FUNCTIONAL_ROLE, Feature.ROLE_INCLUSION, Feature.TRANSITIVE_ROLE, Feature.ROLE_CHAIN}
    | {Feature.DISJOINT_ROLES, Feature.ALIASES, Feature.BLANK_NODE, Feature.LITERALS, Feature.EXISTENTIAL_VARIABLE}
)

_ABOUT_CONCEPTS = (t.Satisfiable, s.Inclusion, s.Equivalence, t.Classify)
_X = c.Variable("x")
_SHOWN_WHOLE = 100  # individuals, up to which `why` shows a model of all facts
_NEIGHBOURS = 6  # that a model of a part has beside the individuals of the task
_LOCAL_LINES = 40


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
            case t.Instances(concept, given):
                among = self_witnesses.candidates(reasoner, concept, given)
                return [name for (name,) in queries.select(reasoner, [_X.name], (s.Member(_X, concept),), among)]
            case t.Entailed((s.Member(c.Individual(name), concept),)) if name in reasoner.tableau.named.values():
                if not self_witnesses.candidates(reasoner, concept, [name]):
                    return False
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
            return justification.conflict(knowledge)
        if reasoner.refutes_all(assumptions):
            lines = self._proof(task)
            self._note(proofs.proof_note(task, bool(lines)))
            return lines
        position = next(at for at, assumption in enumerate(assumptions) if reasoner.has_model(assumption))
        if len(knowledge.vocabulary.individuals) > _SHOWN_WHOLE:
            return self._contrary(position) or self._local_model(position)
        lines = self._model(knowledge.statements, position, ())
        self._note(proofs.model_note(task))
        return proofs.shortened(lines)

    def _proof(self, task: t.Task) -> list[str]:
        justifier = justification.justifier(self._knowledge)
        return justifier.lines(justifier.refutation(lambda some: _assumptions(some, task), individuals(task)), task)

    def _contrary(self, position: int) -> list[str]:
        """The proof that an assertion of the task is false, if there is one. It says more than a model would."""
        if not isinstance(self._task, t.Entailed):
            return []
        claim, reasoner = self._task.pattern[position], tableaux(self._knowledge).whole

        def assumed(some: Reasoner) -> list[int]:
            return [some.tableau.assumption([some.translator.claim(claim)], some.mentioned(claim))]

        if not reasoner.known_refuted(assumed(reasoner)):
            return []
        justifier = justification.justifier(self._knowledge)
        if lines := justifier.lines(justifier.refutation(assumed, individuals(claim)), claim):
            self._note("no: these statements prove the opposite")
        return lines

    def _local_model(self, position: int) -> list[str]:
        """A model of the axioms and of the facts about a few individuals, where a whole one would be unreadable."""
        justifier, asked = justification.justifier(self._knowledge), individuals(self._task)
        names = justifier.surroundings.ranking(asked)[: len(asked) + _NEIGHBOURS]
        lines = self._model(justifier.with_values(justifier.surroundings.statements(names)), position, names)
        others = len(self._knowledge.vocabulary.individuals) - len(names)
        self._note(f"{proofs.model_note(self._task)}; it leaves out the facts about {others:,} other individuals")
        return proofs.shortened(lines, _LOCAL_LINES)

    def _model(self, entries: Sequence[proofs.Entry], position: int, around: Sequence[str]) -> list[str]:
        """With the measured values of the task's individuals, and of those around them."""
        explicit = tableaux(self._knowledge).partial(entries, explicit=True)
        lines = FiniteModel(explicit, _assumptions(explicit, self._task)[position]).lines()
        asked = individuals(self._task)
        comments = MeasuredValues(self._knowledge, (self._task,)).comments(around or asked, asked)
        by_subject = {printer.subject(c.Individual(name)): own for name, own in comments.items()}
        return [commented(line, by_subject.get(line.partition(" : ")[0], ())) for line in lines]
