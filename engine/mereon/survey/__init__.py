"""Gathers from a knowledge base what a report draws."""

from collections.abc import Callable

from mereon.knowledge import Knowledge
from mereon.survey import maps, networks

SECTIONS: dict[str, Callable[[Knowledge], object]] = {
    "Map": maps.survey,
    "Regions without geometry": networks.regions,
    "Taxonomy": networks.taxonomy,
    "Schemas": networks.schemas,
}
