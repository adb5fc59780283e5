"""Draws a network as SVG, in columns by distance from its root."""

from collections import defaultdict
from html import escape
from statistics import mean

from mereon.tasks.report_data.report_figures import Diagram

MAX_NODES = 400
_LETTER, _LINE, _SPACING, _PAD = 7.3, 17, 16, 10
_LONGEST = 48
_Box = tuple[float, float, float, float]  # left, top, width, height


def _short(text: str) -> str:
    return text if len(text) <= _LONGEST else text[: _LONGEST - 1] + "…"


def _text(text: str, kind: str, x: float, y: float) -> str:
    return f'<text class="{kind}" x="{x:.0f}" y="{y:.0f}"><title>{escape(text)}</title>{escape(_short(text))}</text>'


def _columns(network: Diagram) -> list[list[str]]:
    """A node stands right of all that lead to it, unless they lie on a cycle with it."""
    onward, before = defaultdict(list), defaultdict(list)
    for source, _, target in network.edges:
        onward[source].append(target)
        before[target].append(source)
    finished: dict[str, None] = {}
    seen: set[str] = set()
    for start in network.nodes:
        stack = [start] * (start not in seen)
        seen.add(start)
        while stack:
            if (new := next((one for one in onward[stack[-1]] if one not in seen), None)) is None:
                finished[stack.pop()] = None
            else:
                seen.add(new)
                stack.append(new)
    depths: dict[str, int] = {}
    for node in reversed(finished):
        depths[node] = max((depths[one] + 1 for one in before[node] if one in depths), default=0)
    columns = [[node for node in network.nodes if depths[node] == depth] for depth in range(max(depths.values()) + 1)]
    heights: dict[str, float] = {}
    for column in columns:
        column.sort(key=lambda node: mean([heights[one] for one in before[node] if one in heights] or [1]))
        heights |= {node: (at + 0.5) / len(column) for at, node in enumerate(column)}
    return columns


def _curve(source: _Box, target: _Box, skips: bool) -> tuple[str, float, float]:
    """The path, and the place of its label. An edge that goes back, or past a column, bows away from the nodes."""
    if source == target:
        x, y = source[0] + source[2] / 2, source[1]
        return f"M{x - 12:.0f} {y:.0f}c-14 -26 38 -26 24 0", x, y - 24
    if target[0] > source[0] and not skips:
        points = [(source[0] + source[2], source[1] + source[3] / 2), (target[0], target[1] + target[3] / 2)]
        middle = (points[0][0] + points[1][0]) / 2
        bends = [(middle, points[0][1]), (middle, points[1][1])]
    else:
        points = [(box[0] + box[2] * share, box[1] + box[3]) for box, share in ((source, 0.6), (target, 0.4))]
        bends = [(x, max(points[0][1], points[1][1]) + (46 if skips else 30)) for x, _ in points]
    x, y = ((points[0][axis] + 3 * bends[0][axis] + 3 * bends[1][axis] + points[1][axis]) / 8 for axis in (0, 1))
    return (
        "M{:.0f} {:.0f}C{:.0f} {:.0f} {:.0f} {:.0f} {:.0f} {:.0f}".format(*points[0], *bends[0], *bends[1], *points[1]),
        x,
        y - 6,
    )


def drawing(network: Diagram) -> str:
    if len(network.nodes) > MAX_NODES:
        return f"<p class=note>Not drawn: it has {len(network.nodes):,} nodes, and {MAX_NODES} is the limit.</p>"
    joined: defaultdict[tuple[str, str], list[str]] = defaultdict(list)
    for source, label, target in network.edges:
        joined[source, target] += [label] * bool(label)
    captions = {pair: ", ".join(own) for pair, own in joined.items()}
    columns, row_spacing = _columns(network), _SPACING + 26 * any(captions.values())
    tall = [sum(_LINE * (1 + len(network.nodes[node])) + _PAD + row_spacing for node in column) for column in columns]
    boxes: dict[str, _Box] = {}
    left = 30.0
    for column, height in zip(columns, tall, strict=True):
        top = 30 + (max(tall) - height) / 2 + row_spacing / 2
        for node in column:
            size = max(len(_short(line)) for line in (node, *network.nodes[node])) * _LETTER + 2 * _PAD
            boxes[node] = left, top, size, _LINE * (1 + len(network.nodes[node])) + _PAD
            top += boxes[node][3] + row_spacing
        longest = max(
            (len(_short(text)) for (source, target), text in captions.items() if source in column and source != target),
            default=0,
        )
        left += max(boxes[node][2] for node in column) + 56 + longest * _LETTER
    depths = {node: depth for depth, column in enumerate(columns) for node in column}
    lines, words = [], []
    for (source, target), caption in captions.items():
        path, x, y = _curve(boxes[source], boxes[target], depths[target] > depths[source] + 1 and bool(caption))
        lines.append(f'<path d="{path}" marker-end="url(#arrow)"/>')
        if caption:
            words.append(_text(caption, "caption", x, y))
    for node, box in boxes.items():
        lines.append('<rect x="{:.0f}" y="{:.0f}" width="{:.0f}" height="{:.0f}" rx="6"/>'.format(*box))
        for at, line in enumerate((node, *network.nodes[node])):
            words.append(_text(line, "remark" if at else "name", box[0] + _PAD, box[1] + _LINE * (at + 1) + 1))
    size_of_view = f'width="{left - 26:.0f}" viewBox="0 0 {left - 26:.0f} {max(tall) + 60}"'
    return f'<div class="drawing"><svg role="img" {size_of_view}>{"".join(lines + words)}</svg></div>'
