"""Whatever the first release offered in Python and on the command line is still there. Additions are allowed."""

import json

import pytest
import release_record
from release_record import INPUTS, RELEASED

import mereon

POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD", "VAR_POSITIONAL")


def released(name):
    return json.loads((RELEASED / f"{name}.json").read_text(encoding="utf-8"))


def accepts_the_same_calls(old, new):
    """Each parameter is a name, a kind and a default. New ones must be optional, and must not shift the old ones."""
    positional = [one for one in old if one[1] in POSITIONAL]
    is_optional = (
        default is not None or kind.startswith("VAR") for _, kind, default in (o for o in new if o not in old)
    )
    return new[: len(positional)] == positional and all(one in new for one in old) and all(is_optional)


@pytest.mark.parametrize(("name", "old"), released("interface").items(), ids=list(released("interface")))
def test_each_export_keeps_its_bases_members_and_signatures(name, old):
    new = release_record.interface()[name]
    assert set(old["bases"]) <= set(new["bases"])
    for member, parameters in old["members"].items():
        assert member in new["members"]
        assert parameters is None or accepts_the_same_calls(parameters, new["members"][member]), member


def test_a_knowledge_base_keeps_its_attributes_and_its_types_of_answer():
    with mereon.KnowledgeBase() as kb:
        kb.load(INPUTS / "cameras.kb").add("a : A\ndefault d: if A assume B\nask instances A")
        assert (kb.tasks, kb.notes, kb.timeout) == (["instances A"], [], None)
        assert (kb.ask(kb.tasks[0]), kb.select("?x", "?x : A"), kb.count()) == (["a"], [("a",)], 1)
        assert list(kb.extensions()) == [mereon.Extension(("d(a)",), ("a : B",))]
        listing = kb.ask("descriptions | where Compact | project price")
        assert (type(listing), listing.records) == (mereon.Listing, [{"@name": "small", "price": 90}])
        with pytest.raises(mereon.InconsistentError):
            kb.add("a : not A").instances("A")


def test_each_subcommand_keeps_its_flags():
    now = release_record.flags()
    for command, flags in released("flags").items():
        for flag, old in flags.items():
            new = now[command][flag]
            assert set(old.pop("choices")) <= set(new.pop("choices")), (command, flag)
            assert old == new, (command, flag)
        assert not [flag for flag, new in now[command].items() if flag not in flags and new["required"]]


def form(value):
    """The type of a JSON value, with that of a list's items."""
    return sorted({str(form(one)) for one in value}) if isinstance(value, list) else type(value).__name__


@pytest.mark.parametrize("old", released("commands"), ids=lambda old: " ".join(old["words"][:2]))
def test_each_command_keeps_its_json_and_its_exit_status(old):
    """Text for people may be worded anew, so of that only the form is compared. One command uses keywords as names."""
    new, errors = release_record.outcome(old["words"])
    assert (new["status"], "Traceback" in errors) == (old["status"], False)
    for before, after in zip(old["printed"], new["printed"], strict=True):
        is_prose = before.get("task", "").startswith(("why", "plan", "sql"))
        for field, value in before.items():
            if field in ("notes", "unknown") or (is_prose and field == "answer"):
                assert form(after[field]) == form(value), before["task"]
            else:
                assert after[field] == value
