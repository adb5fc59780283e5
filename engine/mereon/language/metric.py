"""Says how the coordinates of a knowledge base become the metres of `area`, `length` and `distance`."""

from typing import NamedTuple


class Metric(NamedTuple):
    """One way of measuring, which holds for a whole knowledge base.

    `Metric(0.3048)` measures in a plane whose unit is the foot, and `Metric(system="EPSG:4326")` on the ellipsoid of
    that coordinate system.
    """

    unit: float = 1.0  # metres for one unit of the plane
    system: str | None = None  # if given, measures are taken on its ellipsoid, and `unit` plays no part
    in_metres: bool = True  # False where there is no coordinate system


OWN_UNITS = Metric(in_metres=False)
