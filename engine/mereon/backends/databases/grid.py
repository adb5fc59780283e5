"""A spatial join for an engine that has none. Each geometry goes to the cells of a grid that its box covers, and the
engine joins on the cell, so no machine needs all the data."""

from collections.abc import Sequence

from mereon.backends.databases.script import Script

_FINEST = 4096  # cells across the data


def gridded(script: Script, relations: Sequence[str], columns: Sequence[str]) -> list[str]:
    """The relations, each with its geometry in one of the columns, with one row for each cell."""
    boxed = [
        script.define("with box", f"SELECT *, mereon_bounds({column}) AS box FROM {relation}")
        for relation, column in zip(relations, columns, strict=True)
    ]
    for relation in boxed:
        script.keep(relation)
    boxes = " UNION ALL ".join(f"SELECT box.* FROM {relation}" for relation in boxed)
    # With cells as large as the root mean square of the boxes, a geometry lands in few cells on average.
    typical = "sqrt(avg(pow(xmax - xmin, 2) + pow(ymax - ymin, 2)))"
    ((size,),) = script.rows(
        f"SELECT greatest({typical}, (max(xmax) - min(xmin) + max(ymax) - min(ymin)) / {_FINEST}) FROM ({boxes})"
    )
    step = script.dialect.number(size or 1)
    firsts = ", ".join(f"floor(box.{axis}min / {step}) AS first{axis}" for axis in "xy")
    cells = " ".join(
        f"LATERAL VIEW explode(sequence(floor(box.{axis}min / {step}), floor(box.{axis}max / {step}))) AS cell{axis}"
        for axis in "xy"
    )
    return [script.define("on grid", f"SELECT *, {firsts} FROM {relation} {cells}") for relation in boxed]


def meeting(left: str, right: str) -> list[str]:
    """Conditions on two aliases of gridded relations. A pair whose boxes meet passes in just one cell."""
    return [
        condition
        for axis in "xy"
        for condition in (
            f"{left}.cell{axis} = {right}.cell{axis}",
            f"{left}.cell{axis} = greatest({left}.first{axis}, {right}.first{axis})",
            f"{left}.box.{axis}min <= {right}.box.{axis}max AND {right}.box.{axis}min <= {left}.box.{axis}max",
        )
    ]
