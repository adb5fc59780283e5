"""RCC8 between axis-parallel boxes (left, bottom, right, top), by comparing coordinates."""

import re


def wkt(box):
    left, bottom, right, top = box
    return f'wkt("POLYGON(({left} {bottom}, {right} {bottom}, {right} {top}, {left} {top}, {left} {bottom}))")'


def from_wkt(text):
    numbers = [int(number) for number in re.findall(r"-?\d+", text)]
    return min(numbers[::2]), min(numbers[1::2]), max(numbers[::2]), max(numbers[1::2])


def relation(one, other):
    gap = max(one[0] - other[2], other[0] - one[2], one[1] - other[3], other[1] - one[3])
    margins = [one[0] - other[0], one[1] - other[1], other[2] - one[2], other[3] - one[3]]
    if gap >= 0:
        return "dc" if gap else "ec"
    if one == other:
        return "eq"
    if min(margins) >= 0:
        return "ntpp" if min(margins) else "tpp"
    if max(margins) <= 0:
        return "ntppi" if max(margins) else "tppi"
    return "po"
