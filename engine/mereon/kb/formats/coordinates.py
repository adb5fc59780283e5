"""Names coordinate systems, by their EPSG code where they have one, and moves geometry between them."""

import re
from collections.abc import Sequence
from functools import cache
from typing import Any, cast

WGS84 = "EPSG:4326"


@cache
def canonical(crs: str) -> str:
    """One name for all spellings of a system. Coordinates are always east first, so axis order does not count."""
    if crs in ("OGC:CRS84", "EPSG:4979"):
        return WGS84
    if re.fullmatch(r"EPSG:\d+", crs):
        return crs
    import pyproj

    try:
        system = pyproj.CRS.from_user_input(crs)
    except pyproj.exceptions.CRSError:
        return crs
    if system.equals(WGS84, ignore_axis_order=True):
        return WGS84
    return f"EPSG:{code}" if (code := system.to_epsg()) else system.to_wkt()


def reprojected(shapes: Sequence[bytes | None], source: str, target: str) -> list[bytes | None]:
    """From WKB to WKB. Raises ValueError with the cause."""
    import numpy
    import pyproj
    import shapely

    try:
        move = pyproj.Transformer.from_crs(source, target, always_xy=True).transform
    except pyproj.exceptions.ProjError:
        raise ValueError(f"there is no way to reproject from {source[:60]} to {target[:60]}") from None
    moved = shapely.transform(shapely.from_wkb(numpy.array(shapes, dtype=object)), cast(Any, move), interleaved=False)
    return list(shapely.to_wkb(moved).tolist())
