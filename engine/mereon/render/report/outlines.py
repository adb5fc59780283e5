"""Turns a map's geometries into scaled SVG paths, in the JSON that the page's script draws."""

import math
from collections.abc import Iterator
from typing import Any

import shapely

from mereon.tasks.report_data.report_figures import Map

_SIZE = 100_000  # units across the map


def _path(shape: Any) -> Iterator[str]:
    if hasattr(shape, "geoms") or shape.geom_type == "Polygon":
        for part in shape.geoms if hasattr(shape, "geoms") else (shape.exterior, *shape.interiors):
            yield from _path(part)
        return
    points = shapely.get_coordinates(shape).round().astype(int)
    steps = " ".join(f"{x} {y}" for x, y in (points[1:] - points[:-1]).tolist()) or "0 0"
    yield f"M{points[0][0]} {points[0][1]}l{steps}".replace(" -", "-") + "z" * (shape.geom_type == "LinearRing")


def data(figure: Map) -> dict[str, Any]:
    """Large places come first, so that small ones lie on top. Degrees are narrowed as at the map's middle."""
    shapes = shapely.from_wkb([place.shape for place in figure.places])
    left, bottom, right, top = shapely.total_bounds(shapes).tolist()
    narrowing = max(0.2, math.cos(math.radians((bottom + top) / 2))) if figure.is_geographic else 1
    scale = _SIZE / (max((right - left) * narrowing, top - bottom) or 1)
    scaled = shapely.transform(shapes, lambda points: (points - (left, top)) * (scale * narrowing, -scale))
    reasons: dict[tuple[str, ...], int] = {}
    places = [
        {
            **place._asdict(),
            "shape": "".join(_path(shape)),
            "dimension": int(shapely.get_dimensions(shape)),
            "obstacles": {
                at: [lines[0], reasons.setdefault(tuple(lines[1:]), len(reasons))]
                for at, lines in place.obstacles.items()
            },
        }
        for place, shape in zip(figure.places, shapely.simplify(scaled, 2), strict=True)
    ]
    return {
        **figure._asdict(),
        "places": places,
        "order": sorted(range(len(places)), key=lambda at: -shapely.area(scaled[at])),
        "reasons": list(reasons),
        "size": [max(1, (right - left) * narrowing * scale), max(1, (top - bottom) * scale)],
    }
