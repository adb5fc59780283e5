"""Precision and recall of `same_color` and `same_texture`, on crops of the photographs that ship in scikit-image.

    python benchmarks/images.py

Two crops count as alike if they are from one photograph. Thresholds are set on the left halves, and tried on the right.
"""

import tempfile
from itertools import combinations
from pathlib import Path

import numpy
from PIL import Image
from skimage import data

from mereon.backends.domains import image_descriptors
from mereon.backends.domains.image_domain import THRESHOLDS

PHOTOGRAPHS = {
    "same_texture": ("brick", "grass", "gravel", "moon", "immunohistochemistry", "hubble_deep_field"),
    "same_color": ("chelsea", "coffee", "rocket", "retina", "immunohistochemistry", "hubble_deep_field", "gravel"),
}
SIDE = 128


def distances(predicate: str, half: int, folder: Path) -> tuple[numpy.ndarray, numpy.ndarray]:
    """For all pairs among eight disjoint crops of each photograph: the distance, and whether they are alike."""
    crops = []
    for name in PHOTOGRAPHS[predicate]:
        pixels = getattr(data, name)()
        side = min(SIDE, pixels.shape[0] // 4, pixels.shape[1] // 4)
        top, left = pixels.shape[0] // 2 - 2 * side, pixels.shape[1] // 2 - 2 * side * (1 - half)
        for row, column in numpy.ndindex(4, 2):
            path = folder / f"{name}-{half}-{row}-{column}.png"
            Image.fromarray(pixels[top + row * side :, left + column * side :][:side, :side]).save(path)
            crops.append((name, str(path)))
    pairs = list(combinations(crops, 2))
    found = [image_descriptors.distance(predicate, one[1], other[1]) for one, other in pairs]
    return numpy.array(found), numpy.array([one[0] == other[0] for one, other in pairs])


def quality(found: numpy.ndarray, alike: numpy.ndarray, threshold: float) -> tuple[float, float]:
    hits = (alike & (found <= threshold)).sum()
    return hits / max(1, (found <= threshold).sum()), hits / alike.sum()


def main() -> None:
    print("| predicate | best threshold, left | default | pairs, right | precision | recall |\n" + "|---" * 6 + "|")
    with tempfile.TemporaryDirectory() as folder:
        for predicate, default in THRESHOLDS.items():
            known, held_out = (distances(predicate, half, Path(folder)) for half in (0, 1))
            best = max(known[0], key=lambda threshold: numpy.prod(quality(*known, threshold)))
            precision, recall = quality(*held_out, float(default))
            figures = f"{best:.3g} | {float(default):g} | {len(held_out[0]):,} | {precision:.2f} | {recall:.2f}"
            print(f"| `{predicate}` | {figures} |")


if __name__ == "__main__":
    main()
