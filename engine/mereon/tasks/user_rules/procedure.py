"""Users' rules as a procedure: the task `answers`."""

from mereon.language import tasks as t
from mereon.language.answers import Answer
from mereon.procedures.defaults.procedure import DefaultsProcedure
from mereon.procedures.interface import Context, Plan, Procedure


class RulesProcedure(Procedure):
    """Runs the files of `--rules`. What they read comes from other procedures, or from the extensions."""

    name = "rules"
    tasks = (t.Answers,)
    supports = DefaultsProcedure.supports

    def prepare(self, context: Context, task: t.Task) -> Plan:
        assert isinstance(task, t.Answers)
        return _RulesPlan(context, task)


class _RulesPlan(Plan):
    assumes_model = False

    def __init__(self, context: Context, task: t.Answers) -> None:
        self._context, self._task = context, task

    def describe(self) -> str:
        given = "the default theory as one program" if self._task.in_extensions else "what the facts entail"
        return f"rules; procedure: clingo on the rules and {given}"

    def answer(self) -> Answer:
        from mereon.tasks.user_rules.running import UserRules

        return UserRules(self._context).answers(self._task)
