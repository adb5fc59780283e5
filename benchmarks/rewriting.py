"""Times the rewriting of 25 queries over five DL-Lite ontologies, with a table for every concept and role.

python benchmarks/rewriting.py FOLDER
"""

import re
import sys
import time
from pathlib import Path

from mereon import KnowledgeBase, quote


def queries(folder: Path) -> dict[str, list[str]]:
    """Those of queries.txt, by ontology. A variable that is not selected may be unnamed."""
    found = {}
    for line in (folder / "queries.txt").read_text(encoding="utf-8").splitlines():
        if title := re.fullmatch(r"// ([VSUA]|P1)(/.*)?\s*", line):
            found[name := title[1].replace("P1", "P5")] = []
        elif rule := re.fullmatch(r"//Q\((.*?)\) <- (.*)", line):
            head, atoms = rule[1].split(","), []
            for predicate, arguments in re.findall(r"([\w-]+)\((.*?)\)", rule[2]):
                terms = ", ".join(("?v" if term in head else "_v") + term[1:] for term in arguments.split(","))
                atoms.append(f"{f'({terms})' if ',' in terms else terms} : `{predicate}`")
            found[name].append(f"select {', '.join('?v' + term[1:] for term in head)} where {', '.join(atoms)}")
    return found


def main(folder: Path) -> None:
    print("| ontology | milliseconds for each query | SELECTs in its SQL |\n|---|---|---|")
    for ontology, tasks in queries(folder).items():
        text = (folder / f"{ontology}.owl").read_text(encoding="utf-8")
        names = {
            kind: set(re.findall(rf'<owl:{kind} rdf:(?:about="[^"]*[#;/]|ID=")([^"]+)"', text))
            for kind in ("Class", "ObjectProperty")
        }
        names["Class"].update(re.findall(r"[?_]v\d : `(.*?)`", " ".join(tasks)))
        facts = [f"c{n} : {quote(name)}" for n, name in enumerate(sorted(names["Class"]))]
        facts += [f"(a{n}, b{n}) : {quote(name)}" for n, name in enumerate(sorted(names["ObjectProperty"]))]
        with KnowledgeBase(folder / f"{ontology}.owl") as kb:
            assert kb.add("\n".join(facts)).consistent()
            times, sizes = [], []
            for task in tasks:
                start = time.perf_counter()
                sql = kb.ask(f"sql {task}")
                times.append(f"{1000 * (time.perf_counter() - start):.0f}")
                sizes.append(str(sql.count("SELECT")))
        print(f"| {ontology} | {', '.join(times)} | {', '.join(sizes)} |")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
