"""Decides predicates such as `within` between known shapes, exactly.

Between two geometries GEOS decides. If a shape is given by a formula, interval arithmetic is tried first, then Z3.
"""

from functools import lru_cache
from typing import Any

from mereon.backends.domains import arithmetic, boxes, plane, rcc8_labels, regions
from mereon.backends.domains.plane import all_of, has_point
from mereon.language import concepts as c
from mereon.language.answers import UndecidedError
from mereon.language.value_types import CONTACT_PREDICATES

Known = c.Geometry | c.Shape
_cached = lru_cache(maxsize=100_000)
_read = lru_cache(maxsize=4096)(regions.read)


@_cached
def formula_of(shape: Known) -> c.Formula:
    return shape.formula if isinstance(shape, c.Shape) else plane.any_of(*map(plane.hull, plane.pieces(_read(shape))))


def box_of(shape: Known) -> boxes.Box:
    return boxes.enclosure(shape.formula) if isinstance(shape, c.Shape) else _read(shape).bounds


def is_empty(shape: Known) -> bool:
    return isinstance(shape, c.Shape) and not has_point(shape.formula)


def _meets(shape: Known, formula: c.Formula) -> bool:
    """Whether some point of the shape satisfies the formula."""
    if (verdict := boxes.on_box(formula, box_of(shape))) is not None:
        return verdict and not is_empty(shape)
    if isinstance(shape, c.Shape):
        return has_point(all_of(shape.formula, formula))
    doubtful = []
    for piece in plane.pieces(_read(shape)):
        xs, ys = [corner[0] for corner in piece], [corner[1] for corner in piece]
        if boxes.on_box(formula, (min(xs), min(ys), max(xs), max(ys))) is not False:
            truths = [_holds_at(formula, x, y) for x, y in zip(xs, ys, strict=True)]
            if True in truths:
                return True
            doubtful += [piece] * (truths != [False])
    return any(has_point(all_of(plane.hull(piece), formula)) for piece in doubtful)


def _holds_at(formula: c.Formula, x: float, y: float) -> bool | None:
    point = {plane.X: c.Number(plane.exact(x)), plane.Y: c.Number(plane.exact(y))}
    return arithmetic.truth(formula, lambda test: arithmetic.compare(test, point))


@_cached
def intersects(one: Known, other: Known) -> bool:
    if isinstance(other, c.Shape):
        return not boxes.are_apart(box_of(one), box_of(other)) and _meets(one, other.formula)
    return intersects(other, one) if isinstance(one, c.Shape) else bool(_read(one).intersects(_read(other)))


@_cached
def within(one: Known, other: Known) -> bool:
    if isinstance(one, c.Geometry) and isinstance(other, c.Geometry):
        return bool(_read(other).covers(_read(one)))
    if boxes.are_apart(box_of(one), box_of(other)):
        return is_empty(one)
    return not _meets(one, c.Negation(formula_of(other)))


def holds(one: Known, predicate: str, other: Known) -> bool:
    """Whether a predicate such as `within` holds. Raises UndecidedError."""
    if predicate in CONTACT_PREDICATES:
        return _in_contact(one, predicate, other)
    if predicate in ("=", "!="):
        return (one == other or (within(one, other) and within(other, one))) == (predicate == "=")
    if predicate in ("within", "contains"):
        return within(one, other) if predicate == "within" else within(other, one)
    return intersects(one, other) == (predicate == "intersects")


def _in_contact(one: Known, predicate: str, other: Known) -> bool:
    if isinstance(one, c.Geometry) and isinstance(other, c.Geometry):
        return bool(getattr(_read(one), predicate)(_read(other)))
    if not intersects(one, other):
        return False
    if is_region(one) and is_region(other):
        return relation(one, other) in rcc8_labels.relations(rcc8_labels.PREDICATES[predicate])
    raise UndecidedError(f"`{predicate}` with a `shape` formula is decided only between regions")


def hold_between_geometries(firsts: Any, predicate: str, seconds: Any) -> Any:
    """What `holds` says of two arrays of Shapely geometries, pair by pair."""
    import shapely

    if predicate == "within":
        firsts, seconds = seconds, firsts
    shapely.prepare(firsts)
    names = {"within": "covers", "contains": "covers", "disjoint": "intersects", "=": "equals", "!=": "equals"}
    return getattr(shapely, names.get(predicate, predicate))(firsts, seconds) != (predicate in ("disjoint", "!="))


@_cached
def is_region(shape: Known) -> bool:
    """Whether it is the closure of its interior, and not empty."""
    if isinstance(shape, c.Geometry):
        return regions.is_area(shape)
    from mereon.backends.domains.topological_closure import closure, half_planes

    try:
        if half_planes(shape.formula):  # a closed convex set is regular if it has an interior
            return has_point(plane.generic(shape.formula))
        closed = c.Shape(closure(plane.generic(shape.formula)))
        return not is_empty(shape) and holds(shape, "=", closed)
    except UndecidedError:
        raise UndecidedError("Z3 could not decide whether a shape is regular closed") from None


def sort_of(shape: Known) -> str:
    """`region` or `shape`. Raises ValueError for a geometry that is empty or invalid."""
    return regions.sort_of(shape) if isinstance(shape, c.Geometry) else "region" if is_region(shape) else "shape"


def _touches_boundary(one: Known, other: Known) -> bool:
    """For a region within another."""
    if isinstance(other, c.Geometry):
        return intersects(one, c.Geometry(_read(other).boundary.wkb))
    from mereon.backends.domains.topological_closure import closure

    return _meets(one, closure(c.Negation(other.formula)))


def relation(one: Known, other: Known) -> str:
    """The RCC8 relation between two regions."""
    if not intersects(one, other):
        return "dc"
    inside, around = within(one, other), within(other, one)
    if inside and around:
        return "eq"
    if inside or around:
        return ("tpp" if _touches_boundary(*((one, other) if inside else (other, one))) else "ntpp") + "i" * around
    # In a regular closed set, an open set that meets it meets its interior.
    first, second = (one, other) if isinstance(other, c.Shape) else (other, one)
    return "po" if _meets(first, plane.generic(formula_of(second))) else "ec"
