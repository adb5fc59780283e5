"""Checks one example.

Each task goes to every procedure that fits, and to the engine's own choice. Their answers must be equal. A task with
many answers must also agree with one yes/no question at a time. Then the reference is asked, with ever larger domains
until it agrees. If it never does, that is a failure where it has a model that refutes the answer, or where its search
was exhaustive. Otherwise the answer is only counted as unconfirmed. What it cannot read is counted as not asked.

Before a task goes to those judges, each `known C` in it is replaced by the answer to `instances C`, which is checked
too.
"""

import tempfile
import traceback
from collections import Counter
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import NamedTuple

from PIL import Image

from differential import conflict_rows
from differential.definitions import CYCLIC, by_definition, comparable, declares, has_reading, with_rows
from differential.examples import RULES
from mereon.language import concepts as c
from mereon.language import statements as s
from mereon.language import tasks as t
from mereon.language.answers import UndecidedError, Unknown
from mereon.language.data_graphs import DataGraph
from mereon.language.features import features_of
from mereon.language.origins import InconsistentError, InputError
from mereon.language.syntax import printer
from mereon.language.syntax.parser import parse_task
from mereon.language.syntax.statement_printer import statement as spell
from mereon.language.trees import find, individuals, rewrite
from reference import graphs
from reference.extensions import TooManySets, named
from reference.model_sizes import is_exhaustive
from reference.semantics import Semantics
from support import Base
from support import statements as parsed

SPARE = (1, 3, 6)  # unnamed individuals in the reference's domain
INCONSISTENT = "the knowledge base is inconsistent"
MANY_ANSWERS = (t.Classify, t.Instances, t.Select, t.Descriptions)
ASKED = ("unforced", "conflicts")  # one procedure has that task, so one answer counts for both
SMALL_GRAPHS = [*graphs.all_graphs(1, ["a", "b", 0, 5]), *graphs.all_graphs(2, ["a"])]


class Finding(NamedTuple):
    """A failure, or an answer that the reference could not confirm."""

    kind: str
    task: str
    details: str

    def __str__(self):
        return f"{self.kind}: {self.task}\n{self.details}"


@dataclass
class Outcome:
    """What checking found, and counts of what was compared."""

    failures: list = field(default_factory=list)
    unconfirmed: list = field(default_factory=list)
    counts: Counter = field(default_factory=Counter)


class Disagreement(Exception):
    """Its arguments are a kind of failure, and the answers by who gave them."""


@cache
def _scratch():
    """A folder that lasts as long as the process, with the files that are the same for all examples."""
    folder = tempfile.TemporaryDirectory(prefix="mereon-differential-")
    for level in (100, 130, 160):
        Image.new("RGB", (16, 16), (level,) * 3).save(Path(folder.name, f"grey-{level}.png"))
    Path(folder.name, "rules.lp").write_text(RULES, encoding="utf-8")
    return folder


class OneAtATime:
    """A judge that puts each question to the engine. Raises UndecidedError if that answers unknown."""

    def __init__(self, statements, folder, base=None):
        self.statements, self.folder = statements, folder
        self.bases = {frozenset(): base} if base else {}
        self.ask = cache(self._ask)

    def _ask(self, given, text):
        if given not in self.bases:
            kept = [spell(one) for one in self.statements if not isinstance(one, s.Default | s.Prefer | s.Description)]
            facts = [printer.pattern(one if isinstance(one, tuple) else [one]) for one in given]
            if find(tuple(given), c.Blank):
                raise UndecidedError("a fact cannot have a `_` variable")
            if declares(self.statements, "closed"):
                raise UndecidedError("a further fact would widen a closed name")
            self.bases[given] = Base(*kept, *sorted(facts), folder=self.folder)
        return bool(self.bases[given].ask(text))

    def possible(self, given):
        return self.ask(frozenset(given), "consistent")

    def entails(self, given, questions):
        def text(question):
            if isinstance(question, s.Inclusion | s.Equivalence):
                return spell(question)
            return printer.pattern(question if isinstance(question, tuple) else [question])

        asked = (one for one in questions if not (isinstance(one, s.Inclusion) and one.below == one.above))
        return not self.possible(given) or all(self.ask(frozenset(given), text(one)) for one in asked)


class Comparison:
    """The state of checking one example."""

    def __init__(self, example, outcome):
        self.folder, self.outcome, self.counts = Path(_scratch().name), outcome, outcome.counts
        for name, text in example.files.items():
            (self.folder / name).write_text(text, encoding="utf-8")
        text = "\n".join(example.lines)
        rules = (str(self.folder / "rules.lp"),) * any(task.endswith("answers") for task in example.tasks)
        self.base = Base(text, folder=self.folder, rules=rules)
        self.statements = with_rows(parsed(text), self.folder)
        self.features = {one for statement in parsed(text) for one in self.features_of(statement)}
        self.consistent = self.has_reference_model = None

    def features_of(self, tree):
        vocabulary = self.base.knowledge.vocabulary
        return features_of(vocabulary.normaliser.tree(tree), vocabulary)

    def ask(self, text, procedure=None):
        try:
            return self.base.ask(text, procedure=procedure)
        except InconsistentError:
            return INCONSISTENT
        except InputError as error:
            if "closes a cycle" not in str(error):
                raise
            return CYCLIC

    def check(self, text):
        text = text.replace('entails "', f'entails "{self.folder.as_posix()}/')
        task = parse_task(text, "task").item
        wrapper, inner = type(task), text
        if isinstance(task, t.Count | t.Why | t.PlanOf):
            task, inner = task.task, text.partition(" ")[2]
        self.features |= self.features_of(task)
        self.counts["tasks"] += 1
        if isinstance(task, t.Conflicts):
            return self.check_conflicts(text, wrapper, inner, task)
        if self.consistent is False:
            if inner != text or len(self.statements) <= 5:  # finding the conflict is slow, so only some tasks try it
                self.check_refusal(text, wrapper)
            return
        answers = self.from_procedures(inner, task)
        if not answers or isinstance(task, t.Sql):
            return
        answer = next(iter(answers.values()))
        if isinstance(task, t.Consistent):
            self.consistent = answer
        if answer == INCONSISTENT:
            raise Disagreement("inconsistent for one task only", {"consistent": self.consistent, **answers})
        got = answer if answer == CYCLIC else comparable(task, answer)
        if isinstance(task, t.GraphTask):
            self.against_graphs(task, inner, answer)
        elif {*individuals(task), *(one.individual for one in find(task, t.Types))} <= set(named(self.statements)):
            self.against_definition(task, inner, got)
        if answer != CYCLIC:
            self.check_wrapper(text, wrapper, answer)
        return None

    def against_definition(self, task, text, got):
        try:
            task = self.defined(task)
        except UndecidedError:
            self.counts["reference/not asked"] += 1
            return
        claims = parsed(Path(task.path).read_text(encoding="utf-8")) if isinstance(task, t.EntailsFile) else []
        is_read = has_reading([*self.statements, *claims], task)
        if isinstance(task, MANY_ANSWERS) or (not is_read and isinstance(task, t.Types | t.Relation | t.Answers)):
            self.against_single_questions(task, got)
        if is_read:
            self.against_reference(task, text, got)
        else:
            self.counts["reference/not asked"] += 1
            self.counts["reference/of those, for want of a reading"] += 1

    def defined(self, task):
        """The task with nominals for `known`. Raises UndecidedError where the manual does not fix the answer."""

        def members(node):
            if not isinstance(node, c.Known):
                return node
            if declares(self.statements, "aliases"):
                raise UndecidedError("a name that is not known to be in it may be an alias of one that is")
            text = f"instances {printer.concept(node.operand)}"
            if isinstance(names := self.ask(text), Unknown):
                raise UndecidedError(text)
            self.against_definition(t.Instances(node.operand), text, frozenset(names))
            nominals = tuple(c.Nominal(c.Individual(name)) for name in names)
            return c.Or(nominals) if nominals[1:] else nominals[0] if nominals else c.Nothing()

        specificity = getattr(task, "specificity", False)
        if specificity and declares(self.statements, "closed"):
            raise UndecidedError("the axioms alone say nothing of closed names")
        has_filter = find(task, c.Known) or any(isinstance(one.operand, c.Nominal) for one in find(task, c.Not))
        is_filtered = has_filter and getattr(task, "mode", "") == "skeptical"
        if is_filtered and self.ask("count extensions" + " with specificity" * specificity) == 0:
            raise UndecidedError("`known` and `!=` filter rows even where all else follows")
        return rewrite(task, members)

    def check_conflicts(self, text, wrapper, inner, task):
        answer = self.ask(inner)
        self.counts.update(f"{'unknown' if isinstance(answer, Unknown) else 'compared'}/{who}" for who in ASKED)
        if isinstance(answer, Unknown) or isinstance(whole := self.ask("conflicts"), Unknown):
            return
        rows, some = ([tuple(row) for row in one] for one in (whole, answer))
        if Counter(some) - Counter(rows) or len(some) != len(rows[: task.limit]):
            raise Disagreement("`limit` differs", {inner: some, "conflicts": rows})
        if self.consistent == bool(rows) and (rows or not find(tuple(self.statements), s.Description)):
            raise Disagreement("`consistent` differs", {"consistent": self.consistent, "conflicts": rows})
        self.check_wrapper(text, wrapper, answer)
        if not (rows and conflict_rows.is_local(self.statements)):
            return
        try:
            fault = conflict_rows.fault(rows, self.statements, lambda some: OneAtATime(some, self.folder).possible([]))
        except UndecidedError:
            self.counts["one at a time/unknown"] += 1
            return
        self.counts["one at a time/compared"] += 1
        if fault:
            raise Disagreement("one question at a time differs", {"conflicts": rows, "but": fault})
        expected = conflict_rows.by_reference(self.statements) if has_reading(self.statements, task) else None
        self.counts["reference/not asked" if expected is None else "reference/proved"] += 1
        if expected not in (None, set(rows)):
            raise Disagreement("the reference differs", {"engine": rows, "reference": sorted(expected)})

    def check_refusal(self, text, wrapper):
        """On an inconsistent knowledge base `why` names the conflict, and other tasks stop."""
        answer = self.ask(text)
        is_right = answer != INCONSISTENT and answer != [] if wrapper is t.Why else answer == INCONSISTENT
        if not is_right and not isinstance(answer, Unknown):
            raise Disagreement("answered though inconsistent", {"unforced": answer})

    def from_procedures(self, text, task):
        """The answers that are not unknown. They are all the same."""
        answers = {"unforced": self.ask(text)}
        if answers["unforced"] != INCONSISTENT:
            answers |= {name: self.ask(text, name) for name in self.base.fitting(text)}
        for name, answer in answers.items():
            self.counts[f"{'unknown' if isinstance(answer, Unknown) else 'compared'}/{name}"] += 1
        known = {name: answer for name, answer in answers.items() if not isinstance(answer, Unknown)}
        if "unforced" not in known and not isinstance(task, t.Sql):
            plan = self.ask(f"plan {text}")
            if known or (isinstance(plan, str) and "; decided;" in plan):
                raise Disagreement("needlessly unknown", answers | {"plan": plan})
        forms = [sorted(map(str, one)) if isinstance(task, t.Extensions) else one for one in known.values()]
        if any(one != forms[0] for one in forms) and not isinstance(task, t.Sql):
            raise Disagreement("procedures differ", answers)
        return known

    def against_single_questions(self, task, got):
        def judge(statements, *_):
            is_whole = statements is self.statements and not isinstance(task, t.Extensions | t.Consequence)
            return OneAtATime(statements, self.folder, self.base if is_whole else None)

        try:
            expected = by_definition(task, self.statements, judge, None).answer
        except (UndecidedError, TooManySets):
            self.counts["one at a time/unknown"] += 1
            return
        self.counts["one at a time/compared"] += 1
        if got != expected:
            raise Disagreement("one question at a time differs", {"at once": got, "one at a time": expected})

    def against_reference(self, task, text, got):
        worlds = []

        def judge(*arguments):
            worlds.append(Semantics(*arguments))
            return worlds[-1]

        if not (self.has_reference_model or isinstance(task, t.Consistent)):
            self.counts["reference/not asked"] += 1
            return
        for spare in SPARE:
            worlds.clear()
            try:
                expected = by_definition(task, self.statements, judge, spare)
            except TooManySets:
                self.counts["reference/not asked"] += 1
                return
            is_exact = all(map(is_exhaustive, worlds))
            is_refuted = expected.unrefuted is not None and not got <= expected.unrefuted
            if is_refuted or (is_exact and got != expected.answer):
                raise Disagreement("the reference differs", {"engine": got, "reference": expected.answer})
            # A small domain entails too much. So it confirms a claim only if it is exhaustive, or once it has grown.
            if got == expected.answer and (is_exact or not got or spare > SPARE[0]):
                self.counts["reference/proved" if is_exact or not got else "reference/agreed"] += 1
                self.has_reference_model = self.has_reference_model or not got
                return
        if not (isinstance(task, t.Consistent) or worlds[0].possible()):
            self.counts["reference/not asked"] += 1
            return
        if isinstance(task, t.Extensions | t.Consequence | t.Types | t.Relation | t.Answers):
            self.against_single_questions(task, got)
        self.counts["reference/unconfirmed"] += 1
        details = _listed({"engine": got, "reference": expected.answer})
        self.outcome.unconfirmed.append(Finding("unconfirmed", text, details))

    def against_graphs(self, task, text, answer):
        """Conformance goes by its definition. A witness must be one, and where there is none, no small graph is."""
        schemas = {one.name: one for one in self.statements if isinstance(one, s.Schema)}

        def is_witness(edges):
            if isinstance(task, t.SchemaInclusion):
                return graphs.conforms(edges, schemas[task.below]) and not graphs.conforms(edges, schemas[task.above])
            return graphs.conforms(edges, schemas[task.schema])

        if isinstance(task, t.Conforms):
            graph = next(one for one in self.statements if isinstance(one, s.Graph))
            is_right = answer == is_witness(DataGraph.of(graph).edges)
        elif answer == isinstance(task, t.SchemaConsistent):
            is_right = is_witness(DataGraph.of(parsed(self.ask(f"why {text}")[0])[0]).edges)
        else:
            is_right = not any(map(is_witness, SMALL_GRAPHS))
        if not is_right:
            raise Disagreement("the reference differs", {"engine": answer})
        self.counts["reference/agreed"] += 1

    def check_wrapper(self, text, wrapper, answer):
        if wrapper not in (t.Count, t.Why, t.PlanOf):
            return
        self.base.notes.clear()
        if isinstance(got := self.ask(text), Unknown):
            self.counts[f"{text.split()[0]}/unknown"] += 1
            return
        self.counts[f"{text.split()[0]}/compared"] += 1
        if wrapper is t.Count:
            is_right = got == (int(answer) if isinstance(answer, bool) else len(answer))
        elif wrapper is t.Why:
            verdicts = {note.partition(":")[0] for note in self.base.notes} & {"yes", "no"}
            has_no_extension = any("no consistent extension" in note for note in self.base.notes)
            is_right = verdicts == {"yes" if answer else "no"} or (has_no_extension and not verdicts)
        else:
            is_right = "procedure" in got or "view" in got
        if not is_right:
            raise Disagreement(f"`{text.split()[0]}` differs", {"answer": answer, text: got, "notes": self.base.notes})


def _listed(answers):
    def plain(one):
        return sorted(map(plain, one), key=str) if isinstance(one, frozenset) else one

    return "\n".join(f"  {who}: {plain(answer)}" for who, answer in answers.items()).replace("frozenset", "")


def check(example):
    outcome, comparison = Outcome(), None
    outcome.counts["examples"] += 1
    for text in ("consistent", *example.tasks):
        try:
            comparison = comparison or Comparison(example, outcome)
            comparison.check(text)
        except Disagreement as error:
            outcome.failures.append(Finding(error.args[0], text, _listed(error.args[1])))
        except InputError as error:
            outcome.failures.append(Finding("refused", text, str(error)))
        except Exception as error:
            outcome.failures.append(Finding(type(error).__name__, text, traceback.format_exc(limit=-4)))
        if outcome.failures or (comparison.consistent is False and text != "consistent"):
            break
    if comparison:
        outcome.counts.update(f"feature/{one.name}" for one in comparison.features)
        outcome.counts["inconsistent examples"] += comparison.consistent is False
    return outcome


def shrunk(example, failure):
    """Drops the other tasks, and then lines, for as long as it fails in the same way. Returns that and its failure."""

    def failure_of(smaller):
        return next((one for one in check(smaller).failures if one[:2] == failure[:2]), None)

    alone = example._replace(tasks=tuple(one for one in example.tasks if one == failure.task))
    if found := failure_of(alone):
        example, failure = alone, found
    for line in reversed(example.lines):
        smaller = example._replace(lines=tuple(one for one in example.lines if one != line))
        if found := failure_of(smaller):
            example, failure = smaller, found
    return example, failure
