"""Ask a map what it allows, then tell it more."""

from pathlib import Path

from mereon import KnowledgeBase

with KnowledgeBase(Path(__file__).parent / "africa" / "africa.kb", timeout=60) as kb:
    print(kb.count("extensions"), "hypotheses")
    print("area 5 may be a city:", kb.credulous("`area 5` : city"))

    kb.add("`area 5` : natural_region")
    print(kb.count("extensions"), "hypotheses once it is known to be natural")

    kb.add("prefer flooded over settled")
    for extension in kb.extensions():
        print(len(extension.conclusions), "conclusions when lakes are preferred")
