"""Reads users' rule files, and their replacements for the shipped programs."""

from collections.abc import Callable
from pathlib import Path

from mereon.backends.solvers import program_loader
from mereon.backends.solvers.earlier_programs import is_from_earlier_release
from mereon.backends.solvers.misspellings import Suspicion, suspicions
from mereon.backends.solvers.program_outline import ProgramOutline
from mereon.backends.solvers.user_programs import ProgramText, UserProgram
from mereon.kb.formats.text_files import read_text
from mereon.language.origins import InputError, suggestion


def read(path: str | Path) -> ProgramText:
    return ProgramText(str(path), read_text(Path(path)))


def replace_programs(folder: str | None, warn: Callable[[str], None]) -> None:
    """Let each edited `.lp` file in the folder take the place of the shipped one with the same path.

    A file with a misspelt predicate gets a warning, and the shipped one stays. Raises InputError.
    """
    edited = _edited_programs(Path(folder)) if folder else {}
    outlines = {name: ProgramOutline(program.statements) for name, program in edited.items()}
    while True:  # a file that is left out takes its helper predicates with it, so the others are read again
        found = {name: suspicions(name, outlines) for name in outlines}
        misspelt = [name for name in found if any(one.is_misspelt for one in found[name])]
        for name in misspelt or found:
            outcome = (
                f"The shipped {name}.lp is used in place of this file" if misspelt else "The file is used as it is"
            )
            for suspicion in found[name]:
                warn(_warning(edited[name], suspicion, outcome))
        if not misspelt:
            break
        outlines = {name: outline for name, outline in outlines.items() if name not in misspelt}
    for name in outlines:
        edited[name].check()
    program_loader.replace({name: edited[name].sources[0].text for name in outlines})


def _edited_programs(folder: Path) -> dict[str, UserProgram]:
    """The files in which the user has changed a statement, by names such as `rcc8/network`."""
    edited, names = {}, program_loader.shipped()
    if not (paths := sorted(folder.rglob("*.lp"))):
        raise InputError(
            f"error: there are no .lp files in {folder}; `mereon programs --output DIR` copies the shipped ones"
        )
    for path in paths:
        name = path.relative_to(folder).with_suffix("").as_posix()
        if name not in names:
            hint = next(
                (f"; it belongs at {one}.lp" for one in names if one.endswith(f"/{path.stem}")), suggestion(name, names)
            )
            raise InputError(f"error: {path} replaces no program{hint or '; `mereon programs` lists them'}")
        source = read(path)
        if source.text != program_loader.shipped_source(name) and not is_from_earlier_release(name, source.text):
            program = UserProgram([source])
            if not program_loader.is_shipped(name, source.text):
                edited[name] = program
    return edited


def _warning(program: UserProgram, suspicion: Suspicion, outcome: str) -> str:
    position = suspicion.occurrence.position
    origin = program.origin(position)
    start = len(origin.text.encode()[: position.column - 1].decode(errors="ignore"))  # clingo counts bytes
    column = max(start, origin.text.find(suspicion.occurrence.signature.name, start))  # past `#show` and the like
    hint = f"; did you mean `{suspicion.meant}`?" if suspicion.meant else "."
    return origin.report("warning", f"{suspicion.cause}{hint} {outcome}", column)
