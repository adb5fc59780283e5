"""The concrete domain of images, which are alike if their colours or their textures are close enough."""

import os
from collections.abc import Mapping, Sequence
from fractions import Fraction
from pathlib import Path

from mereon.backends.algorithms.partition import Partition
from mereon.backends.domains.concrete_domain import CellContext, ConcreteDomain, KnownTest, Solution
from mereon.language import concepts as c
from mereon.language import value_types
from mereon.language.answers import UndecidedError
from mereon.language.value_constraints import SELF, UnknownValue, ValueConstraint, equal_to
from mereon.language.vocabulary import Vocabulary

THRESHOLDS = {"same_color": Fraction(19), "same_texture": Fraction("0.08")}
_MAGIC_NUMBERS = (b"\x89PNG", b"\xff\xd8\xff")
_Picture = c.Image | UnknownValue


class ImageDomain(ConcreteDomain):
    """PNG and JPEG files. Of an image without a file, all that is known is that likeness is reflexive and symmetric."""

    name = "images"
    signature = value_types.IMAGES

    def read_text(self, text: str, kind: str, context: CellContext) -> c.Image:
        """The text names a file, and the constant has its absolute path."""
        try:
            with open(path := os.path.realpath(context.find_file(text)), "rb") as file:
                start = file.read(4)
        except OSError as error:
            raise ValueError(f"cannot read the image {text}: {error.strerror}") from None
        if not start.startswith(_MAGIC_NUMBERS):
            raise ValueError(f"{text} is neither PNG nor JPEG")
        return c.Image(path)

    def files(self, constant: c.Image) -> list[Path]:
        return [Path(constant.path)]

    def evaluate(self, test: KnownTest, vocabulary: Vocabulary) -> bool:
        likeness = _Likeness(vocabulary.thresholds)
        return all(likeness.holds(*step) for step in test.steps())

    def solution(self, constraints: Sequence[ValueConstraint], vocabulary: Vocabulary) -> Solution | None:
        return _Likeness(vocabulary.thresholds).solution(constraints)


class _Likeness:
    """The predicates on images, under the thresholds of one knowledge base."""

    def __init__(self, thresholds: Mapping[str, Fraction]) -> None:
        self._thresholds = {**THRESHOLDS, **thresholds}

    def holds(self, one: c.Image, predicate: str, other: c.Image) -> bool:
        if one == other:
            return predicate != "!="
        try:
            from mereon.backends.domains import image_descriptors
        except ImportError:
            raise UndecidedError(
                "images need the `images` extra of Mereon; install it with pip install '.[images]'"
            ) from None
        if predicate in ("=", "!="):
            return (image_descriptors.describe(one.path).digest == image_descriptors.describe(other.path).digest) == (
                predicate == "="
            )
        return image_descriptors.distance(predicate, one.path, other.path) <= self._thresholds[predicate]

    def solution(self, constraints: Sequence[ValueConstraint]) -> Solution | None:
        tests: list[tuple[_Picture, str, _Picture, bool]] = []
        for formula, positive, values in constraints:
            if not isinstance(formula, c.Comparison) or len(formula.operators) > 1:
                raise UndecidedError("a test on unknown images must compare just two")
            one, other = (values[term.name] if isinstance(term, c.Variable) else term for term in formula.operands)
            assert isinstance(one, _Picture) and isinstance(other, _Picture)
            tests.append((one, formula.operators[0].lstrip("!"), other, positive != (formula.operators == ("!=",))))
        same: Partition[_Picture] = Partition()
        files = list(dict.fromkeys(end for test in tests for end in test[::2] if isinstance(end, c.Image)))
        for at, file in enumerate(files):
            same.join(file, *(other for other in files[:at] if self.holds(file, "=", other)))
        for one, predicate, other, positive in tests:
            same.join(one, *[other] * (predicate == "=" and positive))
        known = {same.find(file): file for file in files}
        if not all(self.holds(file, "=", known[same.find(file)]) for file in files):
            return None
        settled: dict[tuple[str, frozenset[_Picture]], bool] = {}
        for one, predicate, other, positive in tests:
            ends = frozenset(map(same.find, (one, other)))
            if len(ends) == 1 or ends <= known.keys():
                settled[predicate, ends] = len(ends) == 1 or self.holds(
                    known[same.find(one)], predicate, known[same.find(other)]
                )
            if settled.setdefault((predicate, ends), positive) != positive:
                return None

        def pin(unknown: UnknownValue) -> c.Formula:
            own = same.find(unknown)
            alike = [
                c.Comparison((SELF, known[end]), (predicate,))
                for (predicate, ends), positive in settled.items()
                for end in ends & known.keys()
                if positive and own in ends
            ]
            return equal_to(known[own]) if own in known else c.Conjunction(tuple(alike)) if alike else equal_to(SELF)

        return {unknown: pin(unknown) for constraint in constraints for unknown in constraint.unknowns()}
