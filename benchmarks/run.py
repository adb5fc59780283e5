"""Runs every suite, or those named, and prints the tables of docs/performance.md.

A suite checks its own answers, and fails if they differ. One that lacks its data or its peer is skipped, and says so.
"""

import argparse
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).parent


def suites(options: argparse.Namespace) -> dict[str, list[object]]:
    """The script and arguments of each. None stands for a peer that was not given."""
    data = options.shared / "data"
    ontologies = sorted(
        path for path in (data / "owl/ontologies").rglob("*") if path.suffix in (".owl", ".ofn", ".owx")
    )
    engines = [*(["--postgis", options.postgis] if options.postgis else []), *(["--spark"] if options.spark else [])]
    return {
        "networks": ["networks", options.gqr, data / "rcc8/us_counties.csp"],
        "world": ["world", options.shared / "cases/world-aerial.kb"],
        "town": ["town", options.shared / "cases/town", options.shared / "county", data / "karhula"],
        "defaults": ["defaults", *options.shared.glob("cases/defaults-example-1.kb")],
        "classification": ["hermit", options.hermit, "classify", *(ontologies or [data / "owl"])],
        "modal": ["hermit", options.hermit, "lwb", *(sorted((data / "lwb").glob("k_*.txt")) or [data / "lwb"])],
        "w3c": ["w3c", data / "owl/w3c"],
        "parks": ["parks", *engines],
        "rewriting": ["rewriting", data / "rewriting"],
        **{name: [name] for name in ("visual", "images", "descriptions", "graphs", "stopping")},
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", metavar="SUITE", nargs="*")
    parser.add_argument("--shared", metavar="DIR", type=Path, default=HERE.parent.parent / "shared", help="the data")
    parser.add_argument("--gqr", metavar="FILE", type=Path, help="GQR's executable")
    parser.add_argument("--hermit", metavar="DIR", type=Path, help="the folder with HermiT.jar")
    parser.add_argument("--postgis", metavar="URL")
    parser.add_argument("--spark", action="store_true")
    options = parser.parse_args()
    known, failed = suites(options), []
    if unknown := set(options.suites) - known.keys():
        parser.error(f"there is no suite {unknown.pop()}; there are {', '.join(known)}")
    for name in options.suites or known:
        script, *words = known[name]
        print(f"\n## {name}\n", flush=True)
        if None in words:
            print("skipped: its peer was not given")
        elif missing := [word for word in words if isinstance(word, Path) and not word.exists()]:
            print(f"skipped: there is no {missing[0]}")
        elif subprocess.run([sys.executable, HERE / f"{script}.py", *words], check=False).returncode:
            failed.append(name)
    sys.exit(f"failed: {', '.join(failed)}" if failed else 0)


if __name__ == "__main__":
    main()
