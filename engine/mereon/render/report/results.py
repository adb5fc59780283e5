"""Turns answers into HTML, for the report and for notebooks."""

from collections.abc import Sequence
from decimal import Decimal
from html import escape
from typing import Any, NamedTuple

from mereon.language.answers import AnswerSet, Extension, Overview, Unknown
from mereon.language.conflict_lists import ConflictList
from mereon.language.listings import Listing
from mereon.render import display

_ROWS = 500


class Result(NamedTuple):
    """A task as it was written, with its answer, the names of its columns, and any notes."""

    task: str
    answer: object
    columns: Sequence[str] = ()
    notes: Sequence[str] = ()


def _remainder(rows: Sequence[object]) -> str:
    return f"<p class=note>The first {_ROWS} of {len(rows):,}.</p>" if len(rows) > _ROWS else ""


def _table(columns: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    head = "".join(f"<th>{escape(column)}</th>" for column in columns)
    body = "".join(f"<tr>{''.join(f'<td>{escape(str(cell))}</td>' for cell in row)}</tr>" for row in rows[:_ROWS])
    return f"<table>{f'<tr>{head}</tr>' * bool(head)}{body}</table>{_remainder(rows)}" if rows else "<p>none</p>"


def _row(item: Any) -> Sequence[object]:
    if isinstance(item, Extension):
        return ", ".join(item.defaults), ", ".join(item.conclusions)
    if isinstance(item, AnswerSet):
        return (
            " ".join(item.atoms),
            ", ".join(map(str, item.cost)),
            ", ".join(item.extension.defaults if item.extension else ()),
        )
    return item if isinstance(item, tuple) else (item,)


def html(result: Result) -> str:
    match answer := result.answer:
        case Listing():
            return answer.html()
        case ConflictList() if answer:
            lines = "\n".join(display.conflicts(answer.details[:_ROWS]))
            return f"<pre>{escape(lines)}</pre>{_remainder(answer)}"
        case Overview():
            return f"<pre>{escape(chr(10).join(display.overview('extensions', answer, full=False)))}</pre>"
        case dict():
            return _table(["concept", "below"], [(name, ", ".join(above)) for name, above in answer.items()])
        case [str(), *_] if result.task.startswith("why "):
            return f"<pre>{escape(chr(10).join(map(str, answer)))}</pre>"
        case [str() | (str(),), *_] if result.task:
            names = "".join(f"<li>{escape(str(_row(item)[0]))}</li>" for item in answer[:_ROWS])
            return f"<ul class=names>{names}</ul>{_remainder(answer)}"
        case list():
            kinds: dict[type, list[str]] = {
                Extension: ["defaults", "conclusions"],
                AnswerSet: ["atoms", "cost", "defaults"],
            }
            return _table(kinds.get(type(next(iter(answer), None)), result.columns), [*map(_row, answer)])
        case Unknown(reason):
            return f'<p class="verdict unknown">unknown: {escape(reason)}</p>'
        case bool():
            return f'<p class="verdict">{"yes" if answer else "no"}</p>'
        case int() if answer < 10**30:
            return f'<p class="verdict">{answer:,}</p>'
        case int():
            exact = Decimal(answer)
            return f'<details><summary class="verdict">about {exact:.2e}</summary><pre>{exact}</pre></details>'
    return f"<pre>{escape(str(answer))}</pre>"


class HtmlList(list[Any]):
    """A list that a notebook shows as a table."""

    columns: Sequence[str] = ()

    def _repr_html_(self) -> str:
        return html(Result("", list(self), self.columns))


class HtmlDict(dict[str, list[str]]):
    """The answer of `classify`, which a notebook shows as a table."""

    def _repr_html_(self) -> str:
        return html(Result("", dict(self)))


def showable(answer: object, columns: Sequence[str]) -> object:
    if type(answer) is list:
        answer = HtmlList(answer)
        answer.columns = columns
    return HtmlDict(answer) if type(answer) is dict else answer
