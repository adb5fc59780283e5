"""Recognises a program that was copied out of an earlier release and never edited.

Users copy all programs in order to change one. The others say nothing of their wishes, and should not hold back what
later releases have corrected in them.
"""

import hashlib

# The start of the SHA-256 of each text that has been released. A new release adds those that differ.
_DIGESTS = {
    "alcrp/concepts": {"da12c77fad951482"},
    "alcrp/finite": {"9aea42adc3425bf3"},
    "alcrp/fragments": {"2b5e610f1ab3d241"},
    "alcrp/identity": {"80902ed79c890d1c"},
    "alcrp/model": {"c9abfebe4939a210"},
    "alcrp/regions": {"dd3e845e8fef20ca"},
    "alcrp/roles": {"8c415fc7993e761c"},
    "alcrp/successors": {"f4762ef44f5820b6"},
    "alcrp/trees": {"ba495fb2e1e0eaa8"},
    "containment/composition": {"97a338fc5a992778"},
    "containment/facts": {"a769d53de903922b"},
    "containment/goals": {"eed00a39f908303e"},
    "defaults/priorities": {"8d9991838c53aa2b"},
    "defaults/reiter": {"ecfc7b78b28d76c8"},
    "dllite/regions": {"ab78a337c42f7473"},
    "dllite/saturation": {"6ecc3bc4ee423f12"},
    "dllite/witnesses": {"b84d1e6e53e1e60a"},
    "graphs/attractor": {"3f58396c73b8ae31"},
    "graphs/conformance": {"5c5ea94fdb167943"},
    "graphs/node": {"4464aa2fbb0c3a86"},
    "graphs/simulation": {"8839918fb37b38c3"},
    "rcc8/network": {"3d99341c8daad9b3"},
    "rcc8/relations": {"3c3b5991d93e1a66"},
    "rcc8/slivers": {"15ec718539fa3cac"},
    "rcc8/stencils": {"0e195c38ad2ea47c"},
    "rcc8/table": {"913ba866d670802f"},
    "rcc8/triples": {"eadbdf46036f0c8a"},
}


def is_from_earlier_release(name: str, text: str) -> bool:
    """Whether the text is that of a released program, comments and all. Line endings do not count."""
    return hashlib.sha256(text.replace("\r\n", "\n").encode()).hexdigest()[:16] in _DIGESTS.get(name, ())
