"""The one list of procedures. A task goes to the first that fits it, and on to the next if that finds no proof."""

from mereon.language.origins import InputError, suggestion
from mereon.procedures.alcrp.procedure import TableauProcedure
from mereon.procedures.containment.procedure import ContainmentProcedure
from mereon.procedures.defaults.procedure import DefaultsProcedure
from mereon.procedures.descriptions.procedure import DescriptionsProcedure
from mereon.procedures.diagnosis.procedure import ConflictsProcedure
from mereon.procedures.dllite.procedure import RewritingProcedure, SqlProcedure
from mereon.procedures.graphs.fixpoint_procedure import FixpointProcedure
from mereon.procedures.graphs.schema_procedure import SchemaProcedure
from mereon.procedures.interface import Procedure
from mereon.procedures.rcc8.procedure import NetworkProcedure
from mereon.tasks.user_rules.procedure import RulesProcedure
from mereon.tasks.views import ViewsProcedure

PROCEDURES: list[Procedure] = [
    # Each of these has tasks of its own.
    DefaultsProcedure(),
    DescriptionsProcedure(),
    SchemaProcedure(),
    RulesProcedure(),
    SqlProcedure(),
    ConflictsProcedure(),
    # These share the tasks about facts and axioms. The most special comes first.
    ViewsProcedure(),
    NetworkProcedure(),
    RewritingProcedure(),
    ContainmentProcedure(),
    FixpointProcedure(),
    TableauProcedure(),
]


def procedure_named(name: str) -> Procedure:
    """Raises InputError if there is none."""
    known = {procedure.name: procedure for procedure in PROCEDURES}
    if name not in known:
        hint = suggestion(name, known) or f"; choose one of {', '.join(known)}"
        raise InputError(f"error: there is no procedure `{name}`{hint}")
    return known[name]
