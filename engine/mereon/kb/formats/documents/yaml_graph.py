"""YAML as a graph, by the core schema of YAML 1.2. An alias is an edge to its anchor, and never a copy."""

import re
from typing import Any, NoReturn

import yaml

from mereon.kb.formats.documents.errors import DocumentError, number
from mereon.language.data_graphs import FALSE, LEAF, NULL, TRUE, DataGraph, EdgeLabel

MAX_DEPTH = 999  # its parser slows down with the square of the depth
MAX_MERGED = 10_000_000  # edges that `<<` keys copy
_WORDS = {spell(word.word): word for word in (TRUE, FALSE, NULL) for spell in (str.lower, str.upper, str.title)} | {
    "": NULL,
    "~": NULL,
}
_NUMBER = re.compile(r"[-+]?(\.[0-9]+|[0-9]+(\.[0-9]*)?)([eE][-+]?[0-9]+)?")
_RADIX = re.compile(r"0o[0-7]{1,999}|0x[0-9a-fA-F]{1,999}")
_MERGE = object()


def _refuse(cause: str, event: Any) -> NoReturn:
    raise DocumentError(cause, event.start_mark.line + 1, event.start_mark.column + 1)


def _label(event: Any) -> EdgeLabel:
    text: str = event.value
    if not event.implicit[0] and not str(event.tag).endswith((":int", ":float", ":bool", ":null")):
        return text
    try:
        return (
            number(text)
            if _NUMBER.fullmatch(text)
            else int(text, 0)
            if _RADIX.fullmatch(text)
            else _WORDS.get(text, text)
        )
    except ValueError as error:
        _refuse(str(error), event)


def read(text: str) -> DataGraph:
    """Tabs may indent, if no line has spaces for that."""
    if "\n\t" in text and not re.search(r"^ +[^\s#]", text, re.M):
        text = re.sub(r"^\t+", lambda found: "  " * len(found[0]), text, flags=re.M)
    reader = _YamlReader()
    try:
        for event in yaml.parse(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)):
            reader.take(event)
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        raise DocumentError(str(error.problem), mark.line + 1 if mark else 1, mark.column + 1 if mark else 1) from None
    except yaml.YAMLError as error:
        raise DocumentError(
            str(error).splitlines()[0], text.count("\n", 0, getattr(error, "position", 0)) + 1, 1
        ) from None
    return DataGraph(reader.edges or [[(NULL, LEAF)]], "pointer")


class _YamlReader:
    def __init__(self) -> None:
        self.edges: list[list[tuple[EdgeLabel, int]]] = []
        self._anchors: dict[str, int] = {}
        self._mappings: set[int] = set()
        self._open: list[tuple[int, list[Any], list[int]]] = []  # each with a key that waits, and the nodes to merge
        self._copied = 0

    def take(self, event: Any) -> None:
        if isinstance(event, yaml.DocumentStartEvent) and self.edges:
            _refuse("a graph is one document, and here starts another", event)
        elif isinstance(event, yaml.CollectionEndEvent):
            self._merge(*self._open.pop()[::2], event)
        elif isinstance(event, yaml.NodeEvent):
            self._node(event)

    def _node(self, event: Any) -> None:
        parent, key, merged = self._open[-1] if self._open else (LEAF, [], [])
        if isinstance(event, yaml.AliasEvent):
            if (node := self._anchors.get(str(event.anchor), LEAF)) == LEAF:
                _refuse(f"there is no anchor `{event.anchor}`", event)
        else:
            node = len(self.edges)
            self.edges.append([(_label(event), LEAF)] if isinstance(event, yaml.ScalarEvent) else [])
            self._anchors |= {event.anchor: node} if event.anchor else {}
            if isinstance(event, yaml.CollectionStartEvent):
                if len(self._open) == MAX_DEPTH:
                    _refuse(f"this is nested more than {MAX_DEPTH} levels deep", event)
                self._open.append((node, [], []))
                self._mappings.update([node] * isinstance(event, yaml.MappingStartEvent))
        if parent not in self._mappings:
            if parent != LEAF:
                self.edges[parent].append((len(self.edges[parent]), node))
        elif not key:
            if [target for _, target in self.edges[node]] != [LEAF]:
                _refuse("a key must be a scalar", event)
            is_merge = isinstance(event, yaml.ScalarEvent) and event.value == "<<" and event.implicit[0]
            key.append(_MERGE if is_merge else self.edges[node][0][0])
        elif (label := key.pop()) is _MERGE:
            merged.append(node)
        else:
            self.edges[parent].append((label, node))

    def _merge(self, node: int, merged: list[int], event: Any) -> None:
        for source in (
            one
            for given in merged
            for one in ([given] if given in self._mappings else [x for _, x in self.edges[given]])
        ):
            if source not in self._mappings:
                _refuse("`<<` takes a mapping, or a list of mappings", event)
            own = {label for label, _ in self.edges[node]}
            self.edges[node] += [edge for edge in self.edges[source] if edge[0] not in own]
            self._copied += len(self.edges[node])
            if self._copied > MAX_MERGED:
                _refuse(f"the `<<` keys copy more than {MAX_MERGED:,} entries", event)
