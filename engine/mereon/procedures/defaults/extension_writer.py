"""Writes extensions as text: the labels of the generating instances, and their conclusions that are new."""

from collections.abc import Iterable, Sequence

from mereon.language.answers import Extension
from mereon.language.syntax import printer
from mereon.language.trees import substitute
from mereon.procedures.defaults.theory import DefaultInstance, DefaultTheory


class ExtensionWriter:
    """Writes sets of these instances. It finds out once which of their conclusions the facts alone entail."""

    def __init__(self, theory: DefaultTheory, instances: Sequence[DefaultInstance]) -> None:
        self._theory = theory
        self._instances = instances
        self._denial = theory.reasoner.tableau.denial
        denials = {self._denial(claim): None for one in instances for claim in one.claims}
        settled = theory.search.refuted_by_facts(denials)
        self._entailed = theory.reasoner.refuted(denial for denial in denials if denial not in settled)
        self._entailed.update(denial for denial, is_refuted in settled.items() if is_refuted)
        self._texts: dict[int, tuple[str, list[str]]] = {}

    def extension(self, applied: Iterable[int]) -> Extension:
        """The extension that the instances at these positions generate."""
        texts = [self._texts.get(number) or self._write(number) for number in sorted(applied)]
        conclusions = dict.fromkeys([conclusion for _, new in texts for conclusion in new])
        return Extension(tuple([label for label, _ in texts]), tuple(conclusions))

    def _write(self, number: int) -> tuple[str, list[str]]:
        instance = self._instances[number]
        rule = self._theory.rules[instance.rule].written
        names = [self._theory.reasoner.tableau.named[node] for node in instance.binding]
        binding = dict(zip(rule.variables, names, strict=True))
        new = [
            printer.assertion(substitute(assertion, binding))
            for assertion, claim in zip(rule.conclusion, instance.claims, strict=True)
            if self._denial(claim) not in self._entailed
        ]
        self._texts[number] = printer.instance(rule.name, names), new
        return self._texts[number]
