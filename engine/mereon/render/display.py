"""Turns answers into lines of text for people.

answer("instances Lake", ["erie", "huron"])  ->  instances Lake: erie, huron
"""

import io
import re
import shutil
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any, cast

from mereon.language.answers import Answer, AnswerSet, AnswerTable, Choice, Extension, Overview, Unknown
from mereon.language.conflict_lists import Citation, ConflictList, DataConflict
from mereon.language.listings import Listing, cell_text, headings, is_nested
from mereon.language.syntax import printer
from mereon.language.syntax.printer import label
from mereon.language.taxonomy import ranks

_SHOWN = 10  # lines of each list in an overview, unless all are asked for
_WIDTH = 100
_DEFAULT_NAME = re.compile(r"`(?:[^`\\]|\\.)*`|[^(]*")


def answer(task: str, value: Answer, *, statements: bool = False) -> Iterator[str]:
    """`statements` says that a list holds whole statements, not names."""
    match value:
        case Unknown(reason):
            yield f"{task}: unknown ({reason})"
        case bool():
            yield f"{task}: {'yes' if value else 'no'}"
        case str() if "\n" in value:
            yield from (f"-- {task}", f"{value};") if task.startswith("sql ") else (f"{task}:", value)
        case int() | str():
            yield f"{task}: {value}"
        case dict():
            yield f"{task}:"
            yield from _taxonomy(value)
        case ConflictList():
            yield f"{task}: {_number(len(value), 'conflict') if value else 'none'}"
            yield from conflicts(value.details)
        case Listing():
            yield f"{task}: {_number(len(value), 'description')}"
            yield from (
                _nested(value)
                if value.is_projected
                else (f"  {printer.name(one['name'])} = {one['concept']}" for one in value)
            )
        case [AnswerSet(), *_]:
            yield f"{task}: {_number(len(value), 'answer set')}"
            for number, one in enumerate(cast(list[AnswerSet], value), 1):
                cost = f"cost {', '.join(map(str, one.cost))}: " * bool(one.cost)
                yield from _wrapped(f"  {number}. {cost}", one.atoms or ["no atoms"])
                yield from (
                    _wrapped(" " * len(f"  {number}. ") + "by ", one.extension.defaults or ["no default"])
                    if one.extension
                    else ()
                )
        case list() if statements:
            yield f"{task}:"
            yield from (f"  {line}" for line in value)
        case list():
            items = [label(item) if isinstance(item, str) else _row(item) for item in value]
            if len(line := f"{task}: {', '.join(items) or 'none'}") <= _WIDTH or not items:
                yield line
            else:
                yield f"{task}: {_number(len(items), 'answer')}"
                yield from _wrapped("  ", items)


def conflicts(details: Sequence[DataConflict]) -> Iterator[str]:
    """Grouped by the axioms that they violate, each with its names and then its assertions."""
    groups: defaultdict[tuple[Citation, ...], list[DataConflict]] = defaultdict(list)
    for conflict in details:
        groups[conflict.axioms].append(conflict)
    for axioms, group in groups.items():
        yield f"  {len(group):,} {'against' if axioms else 'without any axiom'}"
        yield from (f"    {axiom}" for axiom in axioms)
        for conflict in group:
            nameless = "no named individual" if conflict.assertions else "no assertion is needed"
            yield f"    - {', '.join(map(label, conflict.names)) or nameless}"
            yield from (f"        {assertion}" for assertion in conflict.assertions)


def _nested(listing: Listing) -> Iterator[str]:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    def plain(cell: object) -> Text:
        return Text("".join(one if one.isprintable() else repr(one)[1:-1] for one in cell_text(cell)))

    def grid(records: Sequence[dict[str, Any]], *, inner: bool) -> Table:
        made = Table(
            box=box.SIMPLE_HEAD if inner else box.SQUARE, show_lines=not inner, show_edge=not inner, pad_edge=not inner
        )
        for heading in (columns := headings(records)):
            made.add_column(plain(heading), overflow="fold")
        for record in records:
            made.add_row(
                *(
                    grid(record[one], inner=True) if is_nested(record.get(one)) else plain(record.get(one))
                    for one in columns
                )
            )
        return made

    console = Console(
        file=(text := io.StringIO()), width=max(_WIDTH, shutil.get_terminal_size().columns) - 2, color_system=None
    )
    console.print(grid(listing.records, inner=False) if listing else "", end="")
    return (f"  {line}".rstrip() for line in text.getvalue().splitlines())


def _taxonomy(above: dict[str, list[str]]) -> Iterator[str]:
    """A tree. A name with several parents stands under each, with its own children only the first time."""
    ranked = ranks(above)
    children: defaultdict[str | None, list[str]] = defaultdict(list)
    for name, rank in ranked.items():
        parents: list[str | None] = [*rank.parents] or [None]
        for parent in parents:
            children[parent].append(name)
    stack = [(name, 1) for name in reversed(children[None])]
    while stack:
        name, depth = stack.pop()
        yield "  " * depth + " = ".join(map(label, ranked[name].names))
        stack += [(child, depth + 1) for child in reversed(children.pop(name, []))]
    if empty := [label(name) for name, names in above.items() if names == ["Nothing"]]:
        yield from _wrapped("  unsatisfiable: ", empty)


def _row(row: object) -> str:
    assert isinstance(row, tuple)
    return _cell(row[0]) if len(row) == 1 else f"({', '.join(map(_cell, row))})"


def _cell(cell: object) -> str:
    return label(cell) if isinstance(cell, str) else str(cell)


def table(task: str, result: AnswerTable) -> Iterator[str]:
    """With aligned columns."""
    from rich.cells import cell_len

    lines = [[*map(_cell, row)] for row in (result.columns, *result.rows)]
    widths = [min(max(map(cell_len, column)), _WIDTH) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    yield f"{task}: {_number(len(result.rows), 'answer')}"
    for line in lines:
        yield "".join(
            f"  {cell}{' ' * (width - cell_len(cell))}" for cell, width in zip(line, widths, strict=True)
        ).rstrip()


def _wrapped(start: str, items: Sequence[str]) -> Iterator[str]:
    """Items with commas, on as many lines as they need. No item is broken."""
    line = start + items[0]
    for item in items[1:]:
        if len(line) + len(item) + 3 > _WIDTH:
            yield line + ","
            line = " " * len(start) + item
        else:
            line += ", " + item
    yield line


def _number(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def extension(number: int, one: Extension) -> Iterator[str]:
    yield from _wrapped(f"  {number}. by ", one.defaults or ["no default"])
    yield from _wrapped(" " * len(f"  {number}. ") + "adds ", one.conclusions or ["nothing to the facts"])


def total(count: int, *, cut: bool) -> str:
    return f"  {_number(count, 'extension')}{', as far as the limit' if cut else ''}"


def overview(task: str, summary: Overview, *, full: bool) -> Iterator[str]:
    def some(lines: Sequence[str]) -> Iterator[str]:
        shown = lines if full or len(lines) <= _SHOWN + 1 else lines[:_SHOWN]
        yield from (f"    {line}" for line in shown)
        if len(shown) < len(lines):
            yield f"    ... and {len(lines) - len(shown):,} more (--full shows all)"

    yield f"{task}: {_size(summary)}, from {_number(len(summary.choices), 'independent choice')}"
    common = summary.common
    by = ", ".join(f"{name} × {count:,}" for name, count in Counter(map(_default_name, common.defaults)).items())
    yield f"  In every extension{f', by {by}' if by else ''}:"
    yield from some(common.conclusions or ["nothing beyond the facts"])
    kinds: defaultdict[str, list[str]] = defaultdict(list)
    for choice in summary.choices:
        kinds[_kind(choice)].append(_alternatives(choice))
    for kind, lines in kinds.items():
        yield f"  {_number(len(lines), 'choice')} of {kind}:"
        yield from some(lines)


def _size(summary: Overview) -> str:
    if summary.count is None:
        return "too many to list (`count extensions` counts them)"
    if summary.count < 10**9:
        return f"{summary.count:,}"
    sizes = Counter(len(choice.alternatives) for choice in summary.choices)
    exact = " × ".join(f"{size}^{times}" if times > 1 else str(size) for size, times in sorted(sizes.items()))
    rough = f"about {Decimal(summary.count):.1e}".replace("e+", "e")
    return rough if any(choice.more for choice in summary.choices) else f"{exact} ({rough})"


def _default_name(instance: str) -> str:
    found = _DEFAULT_NAME.match(instance)
    return found.group() if found else instance


def _kind(choice: Choice) -> str:
    names = (" + ".join(dict.fromkeys(map(_default_name, one.defaults))) for one in choice.alternatives)
    return " | ".join(dict.fromkeys(name or "no default" for name in names))


def _alternatives(choice: Choice) -> str:
    texts = [", ".join(one.conclusions or one.defaults) or "nothing more" for one in choice.alternatives]
    texts += ["... and more"] * choice.more
    return "  |  ".join(texts) if sum(map(len, texts)) <= _WIDTH else "\n      | ".join(texts)
