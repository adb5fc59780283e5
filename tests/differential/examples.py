"""Draws an example: a few features, a tiny knowledge base that is written with them, and its tasks."""

import re
from collections import defaultdict
from itertools import combinations, cycle
from random import Random
from typing import NamedTuple

from differential.grammar import BASICS, COMPANIONS, DECLARATIONS, TASKS, THEMES, WAYS, WORDS
from mereon.language import statements as s
from mereon.language import tasks as t
from mereon.language.features import Feature as F
from mereon.tasks.registry import PROCEDURES

SLOT = re.compile(r"<(@?[A-Za-z]+)(\d?)>")
RULES = 'member(X, C) :- instance(X, C).\nedge(X, Y) :- related(X, "r", Y).\n#show member/2.\n#show edge/2.\n'
USUAL = (F.CONCEPT_ASSERTION, F.ROLE_ASSERTION, F.INCLUSION, F.EXISTENTIAL, F.CONJUNCTION, F.NEGATION)
# How often an example is aimed at a procedure, and the features without which that has nothing to do.
AIMS = {
    "tableau": (24, ()),
    "defaults": (16, (F.DEFAULT,)),
    "containment": (11, ()),
    "rewriting": (11, ()),
    "fixpoints": (9, (F.FIXPOINT,)),
    "views": (8, (F.VIEW,)),
    "descriptions": (6, (F.DESCRIPTION,)),
    "network": (5, (F.REGIONS, F.VALUE_ASSERTION)),
    "conflicts": (3, (F.INCLUSION, F.CONCEPT_ASSERTION)),
    "schemas": (3, (F.GRAPH_SCHEMA,)),
    "rules": (2, ()),
    "sql": (1, ()),
}
# The feature that a kind of task is about.
SUBJECTS = {
    t.Relation: F.REGIONS,
    t.Descriptions: F.DESCRIPTION,
    **dict.fromkeys([t.Extensions, t.Consequence], F.DEFAULT),
    **dict.fromkeys([t.Conforms, t.SchemaConsistent, t.SchemaInclusion], F.GRAPH_SCHEMA),
}
YES_OR_NO = (t.Satisfiable, s.Inclusion, s.Equivalence, t.Entailed, t.Conforms, t.SchemaConsistent, t.SchemaInclusion)
# Slots for a test whose chains start at these, in turn.
ROOTS = {"between": ("this.", "that."), "xy": ("?x.", "?y."), "xu": ("?x.", "_u."), "ab": None}
# Lines that often cost seconds.
AXIOM = r"^(?!default|role|\S+ :|\(\S+, \S+\) :).*"
FORMULA_ROLE = r"(inside|touches|near|holds|less|\])"
COSTLY = (
    AXIOM + r"\[[^]]*\bth(is|at)\.(at\b|[\w ()]+\.|loc\)|loc,)",  # a formula role with shapes, paths or measures
    AXIOM + FORMULA_ROLE + " (min|exactly) 2",  # ever more successors along a formula role
    r"name [<>]=? \S*name",  # the order of unknown strings
)
CLOSABLE = {"A", "B", "C", "P", "Q", "r", "s", "f", "n", "name", "at", "loc"}


class Example(NamedTuple):
    """The lines of a knowledge base, its tasks, and the texts of the files that those name."""

    lines: tuple
    tasks: tuple
    files: dict

    def __str__(self):
        files = [f"# {name}: {line}" for name, text in self.files.items() for line in text.splitlines()]
        return "\n".join([*self.lines, *(f"ask {task}" for task in self.tasks), *files])


def draw_features(random, procedure, wanted):
    """Mostly among those that the procedure supports. One from outside now and then tries its guard."""
    inside = [one for one in WAYS if one in procedure.supports]
    drawn = [
        F.CONCEPT_NAME,
        *AIMS[procedure.name][1],
        *(one for one in USUAL if one in inside and random.random() < 0.6),
    ]
    theme = [one for one in random.choice(THEMES) if one in inside and random.random() < 0.7] * (random.random() < 0.4)
    drawn += [*wanted, *theme, *random.sample(inside, min(len(inside), random.randint(*(0, 1) if theme else (1, 4))))]
    outside = [one for one in WAYS if one not in inside]
    if outside and random.random() < min(0.3, len(outside) / 50):
        drawn.append(random.choice(outside))
    drawn += [F.KNOWN] * (random.random() < 0.06)  # it is worked out before any procedure is chosen
    if F.DEFAULT in drawn:
        drawn += [one for one in (F.PRIORITY, F.SPECIFICITY, F.REGIONS, F.DEFINED_ROLE) if random.random() < 0.2]
    for feature in drawn:
        if (companions := COMPANIONS.get(feature)) and not set(companions) & set(drawn):
            drawn.append(random.choice(companions))
    if {F.REGIONS, F.SHAPES} & set(drawn) and procedure.name != "network" and random.random() < 0.5:
        drawn.append(F.GEOMETRY)
    return list(dict.fromkeys(drawn))


class ExampleWriter:
    """Fills templates. It prefers features not used yet, and repeats itself, so that statements interact."""

    def __init__(self, random, features):
        self.random, self.features, self.unused = random, features, set(features)
        self.names = random.choice(["ab", "ab", "ab", "abc"] if F.DEFAULT in features else ["ab", "abc", "abc"])
        self.pairs = cycle(combinations(self.names, 2))
        self.written, self.lines, self.roots, self.suggested = defaultdict(list), [], [], []
        offered = [(None, way) for way in BASICS] + [(one, way) for one in features for way in WAYS[one]]
        offered = [(feature, way) for feature, way in offered if way.needs <= set(features)]
        self.fillable = {*WORDS, "who", "known", "used", "variables"}
        while more := {way.slot for _, way in offered if self.can_fill(way.template)} - self.fillable:
            self.fillable |= more | (set(ROOTS) if "relates" in more else set())
            self.fillable |= {"concept"} if "atom" in more else set()
        self.ways = defaultdict(list)
        for feature, way in offered:
            if self.can_fill(way.template):
                self.ways[way.slot].append((feature, way.template))

    def can_fill(self, template):
        return all(slot in self.fillable or slot[0] == "@" for slot, _ in SLOT.findall(template))

    def fill(self, template, depth=2):
        numbered = {}

        def text(match):
            slot, number = match.groups()
            if not number:
                return self.write(slot, depth)
            if (slot, number) not in numbered:
                taken = [one for (other, _), one in numbered.items() if other == slot]
                tries = (self.write(slot, depth) for _ in range(4))
                numbered[slot, number] = next((one for one in tries if one not in taken), None) or taken[0]
            return numbered[slot, number]

        return SLOT.sub(text, template)

    def write(self, slot, depth=2):
        random = self.random
        if slot in WORDS:
            return random.choice(WORDS[slot])
        if slot == "who":
            return random.choice(self.names)
        if slot == "known":
            return random.choice([one for one in self.lines if re.match(r"[A-Z(\[]|\w :|role .*<=", one)] or ["A <= A"])
        if slot == "used":
            return random.choice(sorted(CLOSABLE & words(self.lines)) or ["A"])
        if slot[0] == "@":
            return self.chain(slot[1:])
        if slot in ROOTS:
            outer, self.roots = (
                self.roots,
                list(ROOTS[slot] or (f"{name}." for name in random.sample(next(self.pairs), 2))),
            )
            text, self.roots = self.write("relates"), outer
            return text
        repeats = {"concept": 0.3, "role": 0.6, "plain": 0.3, "link": 0.3}.get(slot, 0)
        if (earlier := [one for one in self.written[slot] if len(one) < 60]) and random.random() < repeats:
            return random.choice(earlier)
        if slot == "concept" and (depth == 0 or not self.ways[slot] or random.random() < (0.55, 0.2)[depth - 1]):
            text = self.write("atom")
        else:
            weights = [4 if feature in self.unused else 1 for feature, _ in self.ways[slot]]
            ((feature, template),) = random.choices(self.ways[slot], weights)
            self.unused.discard(feature)
            text = self.fill(template, depth - (slot == "concept"))
        self.written[slot].append(text)
        return text

    def chain(self, feature):
        root = ""
        if self.roots:
            self.roots.append(root := self.roots.pop(0))
        elif self.ways["root"] and self.random.random() < 0.25:
            root = self.write("root")
        has_path = self.ways["path"] and self.random.random() < (0.2 if root else 0.5)
        return root + (self.write("path") if has_path else "") + feature

    def statements(self, clashes):
        """One for each feature that is a kind of statement, and a few more."""
        random, texts = self.random, [self.write("clash") for _ in range(clashes)]
        for slot in ("axiom", "aside", "fact"):
            for feature in self.features:
                if templates := [template for one, template in self.ways[slot] if one == feature]:
                    is_kind = WAYS[feature][0].slot == slot
                    texts += [self.fill(random.choice(templates))] if random.random() < (1 if is_kind else 0.2) else []
        if self.ways["scene"] and random.random() < 0.35:
            scene, _, task = self.write("scene").partition("\nask ")
            texts, self.suggested = [*texts, scene], [task] * (random.random() < 0.6)
        else:
            texts += [self.write(slot) for slot in ["axiom", "fact"] * 2 if self.ways[slot] and random.random() < 0.5]
        if F.VIEW in self.features:
            self.written["concept"] += ["V"]
        if F.DEFAULT in self.features:
            texts += self.defaults()
        self.lines = list(dict.fromkeys("\n".join(texts).splitlines()))
        if F.CLOSED in self.features and CLOSABLE & words(self.lines):
            self.lines.append(self.write("closure"))
        return self.lines

    def begin_tasks(self):
        """From here on, concepts may have what only a task can."""
        self.ways["concept"] += self.ways["asked"]
        self.written["concept"] += [self.write("asked", 1)] if self.ways["asked"] else []

    def defaults(self):
        random, facts, rules = self.random, [], []
        if random.random() < 0.65:
            facts, rules = ["a : P", f"{random.choice('bbba')} : Q"], self.write("chain").splitlines()
        while len(rules) < 2 or (len(rules) < 4 and random.random() < 0.25):
            rules.append(self.write("default"))
        random.shuffle(rules)
        ranking = [self.write("ranking")] if self.ways["ranking"] else []
        return [*facts, *(f"default d{number}: {rule}" for number, rule in enumerate(rules, 1)), *ranking]

    def task(self, kind):
        template = self.random.choice(TASKS[kind])
        text = self.fill(template.replace("<variables>", "\0"))
        if "\0" in text:
            present = [one for one in ("?x", "?y") if one in text]
            text = text.replace("\0", ", ".join(self.random.choice([present, present, present[:1]])))
        wrappers = ["plan "] + ["count "] * (kind is not t.Sql) + ["why "] * 2 * (kind in YES_OR_NO)
        wrappers += ["why "] * 3 * (kind is t.Consequence and "?" not in text)
        return self.random.choice(wrappers + [""] * 10) + text

    def rows(self):
        write = self.write
        rows = [f"{name},{write('who')},{write('Name')},{self.random.choice(['', *'012'])}" for name in self.names]
        return "\n".join(["id,other,kind,size", *rows[: self.random.randint(1, 3)], ""])


def words(texts):
    return set(re.findall(r"\w+", re.sub(r'"[^"]*"', "", "\n".join(texts))))


def declared(lines, elsewhere):
    """With a declaration for each name that needs one, and a fact for each individual that only `elsewhere` has."""
    lines = [*lines, *(f"{name} : Thing" for name in "abc" if name in words(elsewhere) - words(lines))]
    for name, declaration in DECLARATIONS.items():
        is_declared = any(re.match(rf"(total )?feature {name}\b", line) or line == declaration for line in lines)
        if name in words([*lines, *elsewhere]) and not is_declared:
            lines.insert(0, declaration)
    return tuple(lines)


def example(seed, *, aim=None, wanted=(), costly=0):
    """It can be aimed at one procedure, and be given further features. `costly` is the share of slow kinds to keep."""
    random = Random(seed)
    while True:
        drawn = _drawn(random, aim, wanted)
        if not _is_costly(drawn) or random.random() < costly:
            return drawn


def _is_costly(drawn):
    """So are many axioms on formula roles, which are often cyclic, and `conflicts` with both counting and `some`."""

    def lines(pattern):
        return sum(bool(re.search(pattern, line)) for line in drawn.lines)

    is_counted = "conflicts" in words(drawn.tasks) and {"max", "some"} <= words(drawn.lines)
    return is_counted or any(map(lines, COSTLY)) or lines(f"{AXIOM}{FORMULA_ROLE} (some|only)") > 2


def _drawn(random, aim, wanted):
    (procedure,) = random.choices(PROCEDURES, [AIMS[one.name][0] for one in PROCEDURES])
    procedure = aim or procedure
    writer = ExampleWriter(random, features := draw_features(random, procedure, wanted))
    seeks_conflicts = t.Conflicts in procedure.tasks
    lines = writer.statements(clashes=seeks_conflicts * random.choice([1, 1, 2]))
    possible = [kind for kind in TASKS if TASKS[kind] and SUBJECTS.get(kind, F.CONCEPT_NAME) in features]
    aimed = [kind for kind in possible if kind in procedure.tasks]
    usual = [kind for kind in possible if kind not in (t.Sql, t.Answers, t.Conflicts)]
    kinds = [
        random.choice(aimed),
        *(random.choice(random.choice([aimed, usual])) for _ in range(random.choice([0, 0, 0, 1, 1, 2]))),
    ]
    if F.DEFAULT not in features and random.random() < 0.2:  # these two show most of what follows
        kinds[1:2] = [random.choice([t.Classify, t.Select])]
    if F.EXISTENTIAL_VARIABLE in features:
        kinds[1:2] = [random.choice([t.Entailed, t.Select])]
    kinds = kinds[: 3 - 2 * len(writer.suggested)]
    if seeks_conflicts:  # other tasks would only stop
        kinds, writer.suggested = [t.Conflicts], []
    files = {"claims.kb": writer.write("claim") + "\n"} if t.EntailsFile in kinds else {}
    writer.begin_tasks()
    tasks = tuple(dict.fromkeys([*map(writer.task, kinds), *writer.suggested]))
    lines = declared(lines, [*tasks, *files.values()])
    if F.MAPPING in features:
        files["rows.csv"] = writer.rows()
    return Example(lines, tasks, files)
