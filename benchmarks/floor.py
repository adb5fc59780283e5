"""The least that any program must do with a map: read its layers, and relate the pairs that intersect."""

import sys

import numpy
import pyogrio.raw
import shapely

shapes = numpy.concatenate([shapely.from_wkb(pyogrio.raw.read(path)[2]) for path in sys.argv[1:]])
left, right = shapely.STRtree(shapes).query(shapes, predicate="intersects")
matrices = shapely.relate(shapes[left[left < right]], shapes[right[left < right]])
print(len(shapes), "regions,", len(matrices), "intersecting pairs")
