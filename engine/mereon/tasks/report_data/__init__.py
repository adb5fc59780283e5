"""Gathers from a knowledge base what a report draws."""

from collections.abc import Callable

from mereon.kb.knowledge import Knowledge
from mereon.tasks.report_data import diagrams, maps

SECTIONS: dict[str, Callable[[Knowledge], object]] = {
    "Map": maps.map_data,
    "Regions without geometry": diagrams.regions,
    "Taxonomy": diagrams.taxonomy,
    "Schemas": diagrams.schemas,
}
