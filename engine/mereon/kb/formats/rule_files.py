"""Reads users' rule files, and their replacements for the shipped programs."""

from collections.abc import Callable
from pathlib import Path

from mereon.backends.solvers import program_loader
from mereon.backends.solvers.user_programs import ProgramText, UserProgram
from mereon.kb.formats.text_files import read_text
from mereon.language.origins import InputError, suggestion


def read(path: str | Path) -> ProgramText:
    return ProgramText(str(path), read_text(Path(path)))


def replace_programs(folder: str | None, warn: Callable[[str], None]) -> None:
    """Each `.lp` file there takes the place of the shipped one with the same path. Raises InputError."""
    texts, names = {}, program_loader.shipped() if folder else {}
    paths = sorted(Path(folder).rglob("*.lp")) if folder else []
    if folder and not paths:
        raise InputError(
            f"error: there are no .lp files in {folder}; `mereon programs --output DIR` copies the shipped ones"
        )
    for path in paths:
        name = path.relative_to(folder or "").with_suffix("").as_posix()
        if name not in names:
            hint = next(
                (f"; it belongs at {one}.lp" for one in names if one.endswith(f"/{path.stem}")), suggestion(name, names)
            )
            raise InputError(f"error: {path} replaces no program{hint or '; `mereon programs` lists them'}")
        UserProgram([source := read(path)]).check()
        texts[name] = source.text
    program_loader.replace(texts)
