"""A knowledge base read as DL-Lite(RCC8), with its rows in a database. The modules for SQL load when first used."""

from __future__ import annotations

from collections.abc import Callable, Collection
from functools import cached_property
from typing import TYPE_CHECKING, cast

from mereon.backends.domains.measures import Extent
from mereon.kb.data import Data
from mereon.language import features
from mereon.language import statements as s
from mereon.language.assertions import Constant
from mereon.language.features import Feature
from mereon.language.origins import Located, Origin

if TYPE_CHECKING:
    from mereon.procedures.dllite.atoms import DataAtom
    from mereon.procedures.dllite.lite_tbox import LiteTBox
    from mereon.procedures.dllite.rewriter import Rewriter

# Most of these fit only in some places of an axiom or a query. `LiteTBox` and `UnionQuery` know where.
SUPPORTED = (
    features.ALC
    | features.CONCEPT_AXIOMS
    | features.ASSERTIONS
    | features.SCALAR_TESTS
    | {Feature.COUNTING, Feature.NOMINAL, Feature.SELF_LOOP, Feature.EXISTENTIAL_VARIABLE, Feature.ALIASES}
    | {Feature.INVERSE_ROLE, Feature.DEFINED_ROLE, Feature.FUNCTIONAL_ROLE, Feature.ROLE_INCLUSION}
    | {Feature.DISJOINT_ROLES, Feature.VALUE_PATH, Feature.DEFINED_ROLE_IN_PATH, Feature.NAMED_VALUE}
    | {Feature.SHAPES, Feature.REGIONS, Feature.GEOMETRY, Feature.SEMI_ALGEBRAIC_SET, Feature.TOLERANCE}
    | {Feature.MEASURE, Feature.CONTACT_TEST}
)


class LiteStore:
    """The `RowStore` that query rewriting provides. It also says which statements are beyond DL-Lite(RCC8)."""

    def __init__(self, data: Data) -> None:
        self._data = data

    @cached_property
    def _lite(self) -> tuple[LiteTBox, list[tuple[Located[s.Statement], list[DataAtom]]]]:
        from mereon.procedures.dllite.atoms import atoms_of
        from mereon.procedures.dllite.lite_tbox import LiteTBox

        statements = self._data.normal_statements
        axioms = LiteTBox(statements, self._data.declared)
        return axioms, atoms_of(statements, axioms)

    @property
    def beyond(self) -> list[Origin]:
        """The statements that DL-Lite(RCC8) cannot say."""
        return list(self._lite[0].beyond)

    @cached_property
    def states_relations(self) -> bool:
        """Whether a fact says how two regions lie."""
        return any(isinstance(atom, s.Holds) for _, atoms in self._lite[1] for atom in atoms)

    @cached_property
    def rewriter(self) -> Rewriter:
        from mereon.procedures.dllite.rewriter import Rewriter
        from mereon.procedures.dllite.source_queries import DataSources
        from mereon.procedures.dllite.tables import InstanceTables

        (axioms, atoms), catalog = self._lite, self._data.catalog
        self._data.report("checking the rows")
        return Rewriter(InstanceTables(catalog.script, axioms, DataSources(catalog, axioms, atoms)), self._data.report)

    def can_answer(self) -> bool:
        return self._data.features.keys() <= SUPPORTED and not self.beyond

    def check_rows(self, warn: Callable[[str], None]) -> None:
        for columns in self.rewriter.tables.sources.mappings:
            columns.warn(warn)

    def names(self) -> tuple[set[str], set[str]]:
        sources = self.rewriter.tables.sources
        return sources.concept_names, sources.role_names

    def knows(self, individual: str) -> bool:
        return self.rewriter.knows(individual)

    def values(self, feature: str, individuals: Collection[str]) -> dict[str, Constant]:
        return self.rewriter.values(feature, individuals)

    def all_values(self, feature: str, limit: int) -> dict[str, Constant] | None:
        return self.rewriter.all_values(feature, limit)

    def extent(self) -> Extent | None:
        return self.rewriter.tables.extent


def lite_store(data: Data) -> LiteStore:
    return cast(LiteStore, data.store)
