"""The plan for `entails "file"`. The tableau tries all claims at once, and those that it leaves open go to the list."""

from pathlib import Path

from mereon.kb.claims import claims_of
from mereon.language import statements as s
from mereon.language import tasks as t
from mereon.language.answers import Answer, BrokeOffError, UndecidedError
from mereon.procedures.alcrp.entailment import questions, refutations
from mereon.procedures.alcrp.factory import tableaux
from mereon.procedures.alcrp.outlook import outlook
from mereon.procedures.interface import Context, Plan


class FileEntailmentPlan(Plan):
    """One claim that is not entailed makes a no, whatever the others are."""

    assumes_model = False

    def __init__(self, context: Context, task: t.EntailsFile) -> None:
        knowledge, claims = claims_of(Path(task.path), context.knowledge, context.note)
        self._context, self._reasoner = context.about(knowledge), tableaux(knowledge).whole
        self._questions, self._doubts = questions(claims, knowledge.vocabulary)
        self._assumptions = [one for asked in self._questions for one in refutations(self._reasoner, asked)]

    def describe(self) -> str:
        description = outlook(self._reasoner, self._assumptions)
        return (
            description.replace("; decided;", f"; may end unknown ({self._doubts[0]});")
            if self._doubts
            else description
        )

    def answer(self) -> Answer:
        reasoner, doubts = self._reasoner, list(self._doubts)
        refuted = reasoner.known_refuted(self._assumptions)
        if any(map(reasoner.has_model, self._assumptions)):
            return False
        for asked in (one for one in self._questions if not refuted.issuperset(refutations(reasoner, one))):
            try:
                if not self._context.plan(
                    asked if isinstance(asked, s.Inclusion) else t.Entailed(asked.pattern)
                ).answer():
                    return False
            except BrokeOffError:
                raise
            except UndecidedError as error:
                doubts.append(error)
        if doubts:
            raise doubts[0]
        return True
