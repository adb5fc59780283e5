"""Writes what clingo is given for a task as files that plain clingo runs."""

from collections.abc import Iterator

from mereon.backends.solvers import program_loader
from mereon.backends.solvers.user_programs import text
from mereon.kb.knowledge import Knowledge
from mereon.language import tasks as t
from mereon.procedures.alcrp.factory import tableaux
from mereon.procedures.alcrp.translation.concept_table import Atom
from mereon.procedures.defaults.grounded import extensions_of
from mereon.tasks.answering import Answerer
from mereon.tasks.user_rules.running import UserRules

MAX_STEPS = 200
_SCRIPT = """% This grounds in steps, so clingo must have Python. With the package from PyPI, run:
%   python -c "import clingo.script as s, runpy; s.enable_python(); runpy.run_module('clingo', {{}}, '__main__')"
#script (python)
def main(control):
    for parts in {steps}:
        control.ground([(part, []) for part in parts])
    control.solve()
#end.
"""


def exported(knowledge: Knowledge, task: t.Task, answerer: Answerer) -> dict[str, str]:
    """The texts, by file name."""
    with program_loader.recording() as calls:
        if not isinstance(task, t.Extensions | t.Answers):
            answerer.answer(task)
        answerer.require_model()
        files = dict(_whole(knowledge, task))
    for number, call in enumerate(list(dict.fromkeys(calls))[:MAX_STEPS], 1):
        script = _SCRIPT.format(steps=[list(parts) for parts in call.steps]) * (call.steps != program_loader.BASE)
        head = f"% Run: clingo {' '.join([*call.options, 'FILE'])}\n{script}"
        rules = "".join(f"\n%%% {name}.lp\n#program base.\n{program_loader.source(name)}" for name in call.programs)
        legend = (
            "".join(f"% {ascii(line)[1:-1]}\n" for line in _legend(knowledge)) if "alcrp/roles" in call.programs else ""
        )
        files[f"step-{number:03}-{call.programs[0].replace('/', '-')}.lp"] = (
            f"{head}{rules}\n%%% The facts\n#program base.\n{legend}{call.facts}\n"
        )
    return files


def _whole(knowledge: Knowledge, task: t.Task) -> Iterator[tuple[str, str]]:
    """One program whose answer sets are the answer, with names in place of numbers."""
    rules = UserRules(Answerer(knowledge, lambda _: None))
    if isinstance(task, t.Answers):
        own = "".join(f"\n#program base.\n{source.text}\n" for source in rules.sources)
        yield "answers.lp", f"% Run: clingo --models=0 --opt-mode=optN FILE\n{rules.given(task)}\n{own}"
    elif isinstance(task, t.Extensions):
        extensions = extensions_of(knowledge, task.specificity)
        ((part, solution),) = extensions.parts([], whole=True)
        names = (extensions.worded([number]).defaults[0] for number in part.instances)
        shown = "".join(f"#show {text(name)} : applied({at}).\n" for at, name in enumerate(names))
        yield "extensions.lp", f"% Run: clingo --models=0 FILE\n{solution.text()}\n#show.\n{shown}"


def _legend(knowledge: Knowledge) -> Iterator[str]:
    if "whole" in vars(tableaux(knowledge)):
        tableau = tableaux(knowledge).whole.tableau
        yield from (f"node {node} is {name}" for node, name in tableau.named.items())
        atoms = (
            (at, one)
            for at, one in enumerate(tableau.table.entries)
            if isinstance(one, Atom) and isinstance(one.key, str)
        )
        yield from (f"concept {at} is {'not ' * (not one.positive)}the {one.kind} {one.key}" for at, one in atoms)
