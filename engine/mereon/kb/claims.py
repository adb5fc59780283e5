"""Reads the file of an `entails` task, and tells what it claims from what only introduces its names.

Whatever could change the meaning of the knowledge base is a claim, and has to be proved:

    total feature n : integer        given: feature n : integer        claimed: Thing <= [defined n]
    role child = inverse parent      claimed: each of the two roles includes the other
    aliases a, b                     given only for names that the knowledge base does not have
    closed Park                      claimed: Park <= {a} or {b}, if the file states `Park` of just those two
"""

from collections.abc import Callable, Collection, Iterable, Iterator
from pathlib import Path

from mereon.kb.knowledge import Knowledge
from mereon.kb.loader import Loader
from mereon.language import concepts as c
from mereon.language import stated as closed_members
from mereon.language import statements as s
from mereon.language.origins import Located
from mereon.language.vocabulary import Vocabulary

_INTRODUCING = (s.ValueFeature, s.Declaration, s.Table)


def claims_of(path: Path, knowledge: Knowledge, warn: Callable[[str], None]) -> tuple[Knowledge, list[s.Statement]]:
    """The knowledge with the file's new names, and the claims in normal form. Raises InputError."""
    known, size = knowledge.vocabulary, len(knowledge.document.statements)
    stated = {entry.item for entry in knowledge.document.statements if not isinstance(entry.item, s.Mapping | s.Table)}
    in_file: list[Located[s.Statement]] = []

    def read(loader: Loader) -> None:
        loader.document.files = set()  # the knowledge base may have imported this very file
        loader.read_files([path], Path())
        entries = loader.document.statements
        in_file.extend(entries[size:])
        entries[size:] = [
            Located(part, entry.origin)
            for entry in entries[size:]
            if entry.item not in stated
            for part in _taken_apart(entry.item, known)
        ]

    both = knowledge.extended(read, warn)

    def is_given(entry: Located[s.Statement]) -> bool:
        return isinstance(entry.item, _INTRODUCING) or entry.item in both.document.background

    given = [*knowledge.document.statements, *filter(is_given, both.document.statements[size:])]
    claims = [entry for entry in both.statements[len(knowledge.statements) :] if not is_given(entry)]
    named = Knowledge(both.data.excerpt(given), knowledge.spatial_index)
    whole_file = [entry.item for entry in named.data.normalised([*in_file, *claims])]
    return named, [*(entry.item for entry in named.data.normalised(claims)), *_closures(whole_file, both.vocabulary)]


def _closures(statements: list[s.Statement], vocabulary: Vocabulary) -> Iterator[s.Statement]:
    """What the `closed` declarations among some statements say, given the facts among them."""
    declarations = (one for one in statements if isinstance(one, s.Declaration) and one.kind == "closed")
    names = list(dict.fromkeys(name for one in declarations for name in one.names))
    members = closed_members.stated(names, statements)
    for name in names:
        if name in vocabulary.concepts or not (name in vocabulary.types or name in vocabulary.roles):
            yield s.Inclusion(c.Named(name), _one_of(member for (member,) in members.get(("concept", name), ())))
        if name in vocabulary.types:
            has_value = c.Bracket(c.Defined(c.Chain(None, (), name)))
            yield s.Inclusion(has_value, _one_of(member for (member,) in members.get(("value", name), ())))
        elif name in vocabulary.roles:
            role, pairs = c.RoleName(name), members.get(("role", name), ())
            yield s.Inclusion(c.Some(role, c.Thing()), _one_of(start for start, _ in pairs))
            for start in dict.fromkeys(start for start, _ in pairs):
                yield s.Facts((s.Member(c.Individual(start), _only_pairs(role, start, pairs, vocabulary.aliases)),))


def _only_pairs(role: c.Role, start: str, pairs: Collection[tuple[str, ...]], aliases: Collection[str]) -> c.Concept:
    """Says of `start` that each of its edges is one of the pairs, whatever the two ends are called there."""
    own = [end for other, end in pairs if other == start]
    shared = [(other, end) for other, end in pairs if other != start and (other in aliases or start in aliases)]
    parts: list[c.Concept] = [c.Only(role, _one_of([*own, *(end for _, end in shared)]))]
    for end in dict.fromkeys(end for _, end in shared if end not in own):
        # An edge to this end needs a pair whose start is another name of `start`, unless the end is one of its own.
        unstated = c.And((_one_of([end]), c.Not(_one_of(own))))
        reasons = (
            c.And((_one_of([other]), c.Some(role, c.And((_one_of([end]), _one_of([other_end]))))))
            for other, other_end in shared
            if other_end == end or other_end in aliases or end in aliases
        )
        parts.append(c.Or((c.Only(role, c.Not(unstated)), *reasons)))
    return c.And(tuple(parts))


def _one_of(individuals: Iterable[str]) -> c.Concept:
    return c.Or((c.Nothing(), *(c.Nominal(c.Individual(name)) for name in dict.fromkeys(individuals))))


def _taken_apart(statement: s.Statement, known: Vocabulary) -> Iterator[s.Statement]:
    """A statement that both introduces a name and says something of it, as one statement for each."""
    match statement:
        case s.ValueFeature(name, kind, total, tolerance):
            is_new = name not in known.types
            yield s.ValueFeature(name, kind, False, tolerance if is_new else known.tolerance(name))
            if total:
                yield s.Inclusion(c.Thing(), c.Bracket(c.Defined(c.Chain(None, (), name))))
            if tolerance and not is_new and tolerance != known.tolerance(name):
                yield s.Unsupported(f"another tolerance for {name}")
        case s.FunctionalRole(name, ends, total):
            role = c.RoleName(name)
            yield s.PlainRole(name, ends)
            yield s.Inclusion(c.Thing(), c.Counting("max", 1, ((role, c.Thing()),)))
            if total:
                yield s.Inclusion(ends[0] if ends else c.Thing(), c.Some(role, c.Thing()))
        case s.RoleDefinition(name, role):
            yield from (s.RoleInclusion(c.RoleName(name), role), s.RoleInclusion(role, c.RoleName(name)))
        case s.Declaration("aliases", names):
            if new := tuple(name for name in names if name not in known.individuals):
                yield s.Declaration("aliases", new)
        case s.Declaration("closed"):
            pass  # what it claims depends on the whole file
        case s.Declaration("literals", names):
            # A role that leads to individuals also leads to literals only if it is empty.
            ordinary = [name for name in names if name in known.roles and name not in known.literal_roles]
            yield from (s.Inclusion(c.Some(c.RoleName(name), c.Thing()), c.Nothing()) for name in ordinary)
            if new := tuple(name for name in names if name not in ordinary):
                yield s.Declaration("literals", new)
        case _:
            yield statement
