"""Reads qualitative constraint networks, written as for the reasoners GQR and SparQ.

One constraint is `0 1 ( TPP NTPP )` for GQR, and `(a (tpp ntpp) b)` for SparQ. The ending of a file plays no part.
"""

import re
from collections.abc import Iterator
from pathlib import Path

from mereon.kb.formats.text_files import read_text
from mereon.language.networks import Network, NetworkConstraint, QualitativeCalculus
from mereon.language.origins import InputError, Origin, suggestion

_HEADER = re.compile(r"([0-9]{1,18})\s*(?:#\s*(.*))?")
_PAIR = re.compile(r"([0-9]{1,18})\s+([0-9]{1,18})\s*\(([^()#]*)\)\s*(?:#.*)?")
_TOKEN = re.compile(r";.*|[()]|[^\s();]+")


def read(path: Path, calculus: QualitativeCalculus) -> list[Network]:
    """The format is told from the content. Raises InputError."""
    reader = _NetworkReader(str(path), read_text(path).split("\n"), calculus)
    first = next((line for line in map(str.strip, reader.lines) if line and line[0] not in "#;"), "")
    if not first:
        raise InputError(f"error: there is no network in {path}")
    return list(reader.sparq() if first.startswith("(") else reader.gqr())


class _NetworkReader:
    def __init__(self, file: str, lines: list[str], calculus: QualitativeCalculus) -> None:
        self.lines, self._file = lines, file
        self._bits = {name.casefold(): 1 << bit for bit, name in enumerate(calculus.relations)}
        self._labels: dict[str, int] = {}

    def _error(self, line: int, message: str, word: str | int = 0) -> InputError:
        return InputError.at(Origin(self._file, line, self.lines[line - 1]), message, word)

    def _label(self, text: str, line: int) -> int:
        if text not in self._labels:
            words = text.replace(",", " ").split()
            for word in (word for word in words if word.casefold() not in self._bits):
                hint = suggestion(word, self._bits) or f"; the relations are {', '.join(self._bits)}"
                raise self._error(line, f"there is no relation `{word}`{hint}", word)
            self._labels[text] = sum({self._bits[word.casefold()] for word in words})
        return self._labels[text]

    def gqr(self) -> Iterator[Network]:
        header, count = None, 0
        numbers: dict[int, int] = {}
        rows: list[tuple[int, int, int, int]] = []
        for at, line in enumerate([*map(str.strip, self.lines), "."], 1):
            if header and (pair := _PAIR.fullmatch(line)):
                left, right = int(pair[1]), int(pair[2])
                if (largest := max(left, right)) > int(header[1]):
                    raise self._error(at, f"the header allows nodes up to {header[1]}", str(largest))
                rows.append((left, right, self._label(pair[3], at), at))
            elif (content := line.partition("#")[0].rstrip()) == "." and header:
                numbers = {node: at for at, node in enumerate(sorted({node for row in rows for node in row[:2]}))}
                constraints = [NetworkConstraint(numbers[x], numbers[y], label, at) for x, y, label, at in rows]
                yield Network(header[2] or f"network {count}", [*map(str, numbers)], constraints)
                header, rows = None, []
            elif content not in ("", "."):
                if header:
                    raise self._error(at, "expected a constraint such as `0 1 ( TPP NTPP )`, or `.` to end the network")
                if not (header := _HEADER.fullmatch(line)):
                    raise self._error(at, "expected the header of a network: its highest node, as in `4 #name`")
                count += 1

    def sparq(self) -> Iterator[Network]:
        """Each list of constraints is a network, and so are all constraints outside such lists."""
        tokens = [
            (token[0], at, token.start())
            for at, line in enumerate(self.lines, 1)
            for token in _TOKEN.finditer("" if line.lstrip().startswith("#") else line)
            if token[0][0] != ";"
        ]
        last = tokens[-1]
        tokens = [*[("", last[1], last[2] + len(last[0]))] * 2, *reversed(tokens)]

        def take(bracket: str = "") -> str:
            word, line, column = tokens.pop()
            if (word != bracket) if bracket else (word in "()"):
                wanted = f"`{bracket}`" if bracket else "a name"
                raise self._error(line, f"expected {wanted}; a constraint is written `(a (tpp ntpp) b)`", column)
            return word

        count = 0
        while tokens[-1][0]:
            if is_list := tokens[-2][0] in ("(", ")"):
                take("(")
            regions: dict[str, tuple[int, str]] = {}
            constraints = []
            while tokens[-1][0] == "(" and (is_list or tokens[-2][0] not in ("(", ")")):
                take("(")
                left, (_, line, _), label = take(), tokens[-1], 0
                if tokens[-1][0] != "(":
                    label = self._label(take(), line)
                else:
                    take("(")
                    while tokens[-1][0] != ")":
                        at = tokens[-1][1]
                        label |= self._label(take(), at)
                    take(")")
                x, y = (regions.setdefault(name.casefold(), (len(regions), name))[0] for name in (left, take()))
                constraints.append(NetworkConstraint(x, y, label, line))
                take(")")
            if is_list or not constraints:
                take(")" if is_list else "(")
            count += 1
            yield Network(f"network {count}", [name for _, name in regions.values()], constraints)
