"""Finds the points at which geometries come nearest to one another on a sphere, by branch and bound.

The nearest points in degrees are not the nearest on the ground, so the search runs on chords in space. Runs of edges
are halved until single edges are left, and those are halved until their chords follow them closely enough. Whatever
cannot beat the best distance so far is dropped. Many pairs of geometries are searched at once.
"""

from collections.abc import Callable
from typing import Any

import numpy

_BATCH = 1000  # pairs of geometries
_PRECISION = 2e-4  # of the distance
_FINEST, _COARSEST = 1e-13, 1e-6  # limits on that precision, in radii of the sphere
_MAX_HALVINGS = 24

Placement = Callable[[Any], Any]  # from coordinates to unit vectors


def nearest_points(starts: Any, ends: Any, owners: Any, pairs: Any, place: Placement) -> tuple[Any, Any]:
    """The coordinates of the nearest point of each first geometry, and those of each second one.

    Edge `i` runs from `starts[i]` to `ends[i]`, and belongs to the geometry `owners[i]`. Those numbers rise. `pairs`
    has a row with the first geometries and a row with the second ones. The two of a pair must not intersect.
    """
    origins, tips = place(starts), place(ends)
    bulge = 1.5 * _norm(place((starts + ends) / 2) - (origins + tips) / 2)[:, None] + _FINEST
    # A box in space is its least corner and its negated greatest one, so that `minimum` unites two.
    boxes = numpy.hstack([numpy.minimum(origins, tips), -numpy.maximum(origins, tips)]) - bulge
    boxes = numpy.vstack([boxes, boxes[-1:]])  # `reduceat` needs a row at which the last run ends
    found = []
    for at in range(0, pairs.shape[1], _BATCH):
        batch = pairs[:, at : at + _BATCH]
        runs = numpy.searchsorted(owners, batch), numpy.searchsorted(owners, batch, side="right")
        pair, edges = _near_edges(*runs, origins, boxes)
        found.append(_nearest_on_edges(pair, starts[edges], ends[edges], batch.shape[1], place))
    firsts, seconds = numpy.concatenate(found, axis=1)
    return firsts, seconds


def _near_edges(low: Any, high: Any, origins: Any, boxes: Any) -> tuple[Any, Any]:
    """The pairs of single edges that may be the nearest, each with the number of its pair of geometries."""
    pair, best = numpy.arange(low.shape[1]), numpy.full(low.shape[1], numpy.inf)
    while (high - low > 1).any():
        numpy.minimum.at(best, pair, _norm(numpy.subtract(*origins[(low + high) // 2])))
        _, distinct, numbers = numpy.unique(low.ravel(), return_index=True, return_inverse=True)
        limits = numpy.column_stack([low.ravel()[distinct], high.ravel()[distinct]]).ravel()
        one, other = numpy.minimum.reduceat(boxes, limits)[::2][numbers.reshape(2, -1)]
        kept = _norm(numpy.maximum(one[:, :3] + other[:, 3:], other[:, :3] + one[:, 3:]).clip(0)) <= best[pair]
        pair, low, high = pair[kept], low[:, kept], high[:, kept]
        for side in (0, 1):
            split = numpy.flatnonzero(high[side] - low[side] > 1)
            later_low, later_high = low[:, split], high[:, split]
            high[side, split] = later_low[side] = (low[side, split] + high[side, split]) // 2
            pair = numpy.append(pair, pair[split])
            low, high = numpy.hstack([low, later_low]), numpy.hstack([high, later_high])
    return pair, low


def _nearest_on_edges(pair: Any, starts: Any, ends: Any, count: int, place: Placement) -> Any:
    """`starts` and `ends` are indexed by the side, then by the pair of edges, and then by the axis."""

    def placed(points: Any) -> Any:
        return place(points.reshape(-1, 2)).reshape(2, -1, 3)

    best, found = numpy.full(count, numpy.inf), numpy.zeros((2, count, 2))
    for _ in range(_MAX_HALVINGS):
        middles = (starts + ends) / 2
        origins, tips = placed(starts), placed(ends)
        shares, between_chords = _nearest_on_chords(origins, tips - origins)
        points = starts + shares[:, :, None] * (ends - starts)
        apart = _norm(numpy.subtract(*placed(points)))
        numpy.minimum.at(best, pair, apart)
        is_best = apart == best[pair]
        found[:, pair[is_best]] = points[:, is_best]
        bulge = 1.5 * _norm(placed(middles) - (origins + tips) / 2).sum(axis=0)
        kept = between_chords - bulge < best[pair] - (best[pair] * _PRECISION).clip(_FINEST, _COARSEST)
        if not kept.any():
            break
        halves = numpy.stack([starts[:, kept], middles[:, kept], ends[:, kept]])
        starts, ends = (
            numpy.hstack([numpy.stack([halves[one + end, 0], halves[other + end, 1]]) for one, other in _QUARTERS])
            for end in (0, 1)
        )
        pair = numpy.tile(pair[kept], 4)
        is_new = numpy.ones(len(pair), dtype=bool)  # a point has only one half
        for side in (0, 1):
            is_point = (halves[0, side] == halves[2, side]).all(axis=1)
            is_new &= ~numpy.concatenate([is_point & bool(quarter[side]) for quarter in _QUARTERS])
        pair, starts, ends = pair[is_new], starts[:, is_new], ends[:, is_new]
    return found


_QUARTERS = ((0, 0), (0, 1), (1, 0), (1, 1))


def _nearest_on_chords(origins: Any, directions: Any) -> tuple[Any, Any]:
    """How far along each of two straight segments their nearest points are, from 0 to 1, and how far apart."""
    (u, v), w = directions, origins[0] - origins[1]
    uu, uv, vv, uw, vw = ((one * other).sum(axis=1) for one, other in ((u, u), (u, v), (v, v), (u, w), (v, w)))

    def share(part: Any, whole: Any) -> Any:
        return numpy.divide(part, whole, out=numpy.zeros(len(part)), where=whole > 0).clip(0, 1)

    second = share(uv * share(uv * vw - vv * uw, uu * vv - uv * uv) + vw, vv)
    first = share(uv * second - uw, uu)
    return numpy.stack([first, second]), _norm(w + first[:, None] * u - second[:, None] * v)


def _norm(vectors: Any) -> Any:
    return numpy.sqrt((vectors * vectors).sum(axis=-1))
