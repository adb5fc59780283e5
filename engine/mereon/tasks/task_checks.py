"""Checks a task against the knowledge base before it is answered, and warns of what is probably a slip."""

import os
from collections.abc import Callable
from contextlib import suppress

from mereon.backends.domains import shapes
from mereon.kb.checks import statement_checks
from mereon.kb.checks.sort_checks import SortCheck
from mereon.kb.knowledge import Knowledge
from mereon.language import concepts as c
from mereon.language import tasks as t
from mereon.language.answers import UndecidedError
from mereon.language.origins import InputError, Located
from mereon.language.trees import find, individuals
from mereon.tasks.value_bindings import without_value_variables


def check(knowledge: Knowledge, entry: Located[t.Ask], warn: Callable[[str], None]) -> None:
    task = Located(entry.item.task, entry.origin)
    vocabulary = knowledge.names([*individuals(task.item), *(one.individual for one in find(task.item, t.Types))])
    statement_checks.check_task(task, vocabulary, shapes.sort_of)
    for select in find(task.item, t.Select):
        with suppress(UndecidedError):  # a variable that nothing binds is reported with the answer
            pattern, bindings = without_value_variables(select.pattern)
            bound = tuple(c.Comparison((term, term), ("=",)) for term in bindings.values())
            SortCheck(vocabulary, entry.origin, shapes.sort_of).check((pattern, bound))
    knowledge.graph_names.check_task(task.item, entry.origin)
    for file in find(task.item, t.EntailsFile):
        if not os.path.isfile(file.path):
            raise InputError.at(entry.origin, f"there is no file {file.path}", entry.origin.text.find('"'))
    if find(task.item, t.Answers) and not knowledge.document.settings.rules:
        raise InputError.at(entry.origin, "`answers` needs rules; give a file with --rules", "answers")
    if entry.item.expect and not t.is_yes_or_no(task.item):
        raise InputError.at(entry.origin, "`expect` needs a task whose answer is yes or no; use `ask`")
    for warning in (
        *statement_checks.stray_names(task, vocabulary),
        *statement_checks.doubtful_brackets(task, vocabulary),
    ):
        warn(warning)
