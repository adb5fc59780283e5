"""Extensions as text."""

from collections.abc import Iterable, Sequence

from mereon.logic.answers import Extension
from mereon.reasoning.defaults.theory import Instance, Theory
from mereon.syntax import printer


class Wording:
    def __init__(self, theory: Theory, instances: Sequence[Instance]) -> None:
        self._theory = theory
        self._instances = instances
        self._denial = theory.reasoner.tableau.denial
        self._entailed = theory.reasoner.refuted(self._denial(claim) for one in instances for claim in one.claims)
        self._texts: dict[int, tuple[str, list[str]]] = {}

    def extension(self, applied: Iterable[int]) -> Extension:
        texts = [self._texts.get(number) or self._write(number) for number in sorted(applied)]
        conclusions = dict.fromkeys([conclusion for _, new in texts for conclusion in new])
        return Extension(tuple([label for label, _ in texts]), tuple(conclusions))

    def _write(self, number: int) -> tuple[str, list[str]]:
        instance = self._instances[number]
        named = self._theory.reasoner.tableau.named
        label = printer.instance(self._theory.rules[instance.rule].name, [named[node] for node in instance.binding])
        self._texts[number] = (
            label,
            [
                printer.assertion(template.ground(instance.binding))
                for template, claim in zip(self._theory.conclusions[instance.rule], instance.claims, strict=True)
                if self._denial(claim) not in self._entailed
            ],
        )
        return self._texts[number]
