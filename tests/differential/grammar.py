"""The ways to write each feature of the language, and each kind of task.

A way is a template for one slot, such as `concept` or `axiom`. In a template `<role>` is filled with any way to write a
role. Slots with the same number, as in `<role1>`, get the same text, and those with different numbers differ if they
can. `<@n>` is a chain that ends in the feature `n`. A way is used only where its slots can be filled, and where the
features listed after it were drawn too.
"""

from typing import NamedTuple

from mereon.language import statements as s
from mereon.language import tasks as t
from mereon.language.features import Feature as F


class Way(NamedTuple):
    """A template for a slot."""

    slot: str
    template: str
    needs: frozenset


def ways(slot, *templates, needs=()):
    return [Way(slot, template, frozenset(needs)) for template in templates]


# Each is added to a knowledge base that uses its name.
DECLARATIONS = {
    "back": "role back = inverse r",
    "same": "role same = r",
    "inside": "role inside = [this.loc {tpp, ntpp} that.loc]",
    "touches": "role touches = [this.loc ec that.loc]",
    "near": "role near = [distance(this.loc, that.loc) <= 1]",
    "holds": "role holds = [this.loc contains that.at]",
    "less": "role less = [this.n < that.n]",
    "f": "feature f",
    "p": "literals p",
    "n": "feature n : integer",
    "w": "feature w : real",
    "name": "feature name : string",
    "at": "feature at : shape",
    "loc": "feature loc : region",
    "pic": "feature pic : image",
}
WORDS = {
    "Name": ["A", "A", "B", "B", "C"],
    "digit": ["0", "1", "1", "2"],
    "few": ["1", "1", "2"],
    "order": ["<", "<=", "=", "=", "!=", ">=", ">"],
    "text": ['"a"', '"a"', '"ab"', '"b"', '""'],
    "regex": ['"a.*"', '"[ab]"', '".+b"', '"a?"'],
    "lies": ["within", "contains", "intersects", "disjoint", "="],
    "contact": ["touches", "touches", "overlaps", "crosses"],
    "size": ["0", "1", "4", "4", "8", "16"],
    "line": ['wkt("LINESTRING(0 1, 4 1)")', 'wkt("LINESTRING(2 0, 2 4)")', 'wkt("LINESTRING(0 0, 2 0)")'],
    "rcc": ["dc", "ec", "po", "tpp", "ntpp", "tppi", "ntppi", "eq", "{tpp, ntpp}", "{dc, ec}", "{ec, po, eq}"],
    "alike": ["same_color", "same_color", "same_texture", "="],
    "grey": ['image("grey-100.png")', 'image("grey-130.png")', 'image("grey-160.png")'],
    "corners": [
        "0 0, 4 0, 4 4, 0 4, 0 0",
        "1 1, 3 1, 3 3, 1 3, 1 1",
        "0 0, 2 0, 2 2, 0 2, 0 0",
        "2 0, 4 0, 4 2, 2 2, 2 0",
        "3 3, 4 3, 4 4, 3 4, 3 3",
    ],
    "label": ['"a"', '"a"', "any", "[self is string]", "[self < 1]"],
    "mark": ['"a"', '"a"', '"b"', "0"],
    "node": ["u", "v"],
    "mode": ["skeptical", "credulous"],
}

# What needs no feature.
BASICS = [
    *ways("plain", "r", "r", "s"),
    *ways("role", "<plain>", "<plain>", "same"),
    *ways("step", "<plain>"),
    *ways("basic", "Thing"),
    *ways("atom", "<basic>", "<basic>", "[<test>]", "[<test>]", "[<test>]"),
    *ways("test", "<simple>", "<simple>"),
    *ways("literal", "<basic>", "<basic>"),
    *ways("about", "?x : <concept>", "?x : <basic>", "(?x, <who>) : <role>", "(<who>, ?x) : <role>"),
    *ways("link", "(?x, ?y) : <role>", "(?x, ?y) : <role>", "(?y, ?x) : <role>"),
    *ways("query", "<about>", "<link>", "<link>, ?y : <concept>", "<about>, <link>"),
    *ways("query", "<link>, ?x != ?y"),
    *ways("ground", "<who> : <concept>", "<who> : <concept>", "<who> : <basic>", "(<who>, <who>) : <role>"),
    *ways("question", "<ground>", "<ground>", "<ground>, <ground>"),
    *ways("claim", "<axiom>", "<fact>", "<known>", "<known>", "<known>\n<axiom>", "<ground>"),
    *ways("claim", "aliases a, b\na : not {b}", "total feature n : integer\n<who> : [defined n]", "feature <plain>"),
    *ways("claim", "transitive role <plain>", "role <plain1> <= <plain2>"),
    *ways("relates", "<pair>", "<pair>", "<pair>"),
    *ways("suffix", ""),
    # Statements that contradict each other, or nearly do.
    *ways("clash", "<Name1> <= not <atom1>\n<who1> : <Name1> and <atom1>\n<who2> : <Name1>\n<who2> : <atom>"),
    *ways("clash", "A <= <role1> only <atom1>\n<who1> : A\n(<who1>, <who2>) : <role1>\n<who2> : not <atom1>"),
    *ways("clash", "A <= not <role1> some A\na : A\nb : A and <atom>\nc : A\n(a, b) : <role1>\n(b, c) : <role1>"),
    *ways("clash", "Thing <= <role1> max 1 Thing\n(a, a) : <role1>\n(a, b) : <role1>\n(<who>, c) : <role1>"),
    *ways("clash", "<who1> : [<value>]\n<who1> : [<value>] and A\n<who2> : A and [<value>]\nA <= [<test>]"),
    *ways("clash", "<who1> : <concept1>\n<who1> : not <concept1>"),
]

WAYS = {
    F.CONCEPT_NAME: ways("basic", *["<Name>"] * 9) + ways("atom", "<Name>") + ways("aside", "concepts A, D"),
    F.CONJUNCTION: ways("concept", "(<concept1> and <concept2>)", "(<atom> and <concept>)"),
    F.DISJUNCTION: ways("concept", "(<concept1> or <concept2>)"),
    F.NEGATION: ways("concept", "not <concept>") + ways("atom", "not <basic>") + ways("literal", "not <basic>"),
    F.NOTHING: ways("atom", "Nothing")
    + ways("axiom", "<Name1> and <Name2> <= Nothing", needs=[F.INCLUSION, F.CONJUNCTION]),
    F.EXISTENTIAL: ways("concept", "<role> some <concept>", "<role> some <basic>", "<role> some Thing"),
    F.UNIVERSAL: ways("concept", "<role> only <concept>", "<role> only <literal>"),
    F.COUNTING: ways("concept", "<role> min 2 <atom>", "<role> max <digit> <atom>", "<role> exactly <few> <basic>")
    + ways("concept", "<defined> min 2 <basic>", "<defined> max <digit> <basic>", needs=[F.DEFINED_ROLE])
    + ways("axiom", "<basic> <= <role> max 1 Thing", needs=[F.INCLUSION]),
    F.COUNTING_ALTERNATIVES: ways(
        "concept", "min 2 of (<role> to <atom>, <role> to <atom>)", "max 1 of (<role> to <atom>, <role> to <atom>)"
    ),
    F.NOMINAL: ways("atom", "{<who>}")
    + ways("ground", "<who> != <who>")
    + ways("query", "?x : <basic>, ?y : <basic>, ?x != ?y", "<about>, ?x != <who>")
    + ways("default", "if ?x : <basic>, ?y : <basic>, ?x != ?y assume <link>", needs=[F.DEFAULT])
    + ways("concept", "<role> some {<who>}", needs=[F.EXISTENTIAL])
    + ways("link", "?x : <role> some {?y}", "?x : <basic> and <role> some {?y}", needs=[F.EXISTENTIAL]),
    F.SELF_LOOP: ways("atom", "<role> some Self"),
    # The slot `asked` is a concept that only a task may have.
    F.KNOWN: ways("asked", "known <basic>", "not known <basic>", "known (<concept>)", "not known (<concept>)")
    + ways("asked", "<role> some known <basic>", "<role> only known (<atom>)"),
    F.FIXPOINT: ways(
        "concept",
        "(mu X. <atom> or <role> some X)",
        "(nu X. <atom> and <role> some X)",
        "(nu X. <atom> and <role> only X)",
        "(mu X. <role> only X)",
        "(nu X. mu Y. <role1> some ((<literal> and X) or Y))",
    ),
    F.INVERSE_ROLE: ways("role", "inverse <plain>", "inverse <plain>", "back", "inverse back")
    + ways("step", "(inverse <plain>)")
    + ways("axiom", "transitive role back", needs=[F.TRANSITIVE_ROLE])
    + ways("axiom", "role back : <basic> -> <basic>", needs=[F.DOMAIN_AND_RANGE])
    + ways("axiom", "role r <= inverse s\nrole s <= inverse r", "role r <= inverse r", needs=[F.ROLE_INCLUSION])
    + ways("axiom", "role back then back <= <plain>", needs=[F.ROLE_CHAIN]),
    F.DEFINED_ROLE: ways("role", "[<between>]")
    + ways("defined", "[<between>]")
    + ways("defined", "inside", "touches", "inverse inside", needs=[F.REGIONS])
    + ways("role", "near", needs=[F.REGIONS, F.MEASURE])
    + ways("role", "holds", "inverse holds", needs=[F.REGIONS, F.SHAPES])
    + ways("role", "inside", "inside", "touches", "inverse inside", needs=[F.REGIONS])
    + ways("role", "less", needs=[F.NUMBERS]),
    F.FUNCTIONAL_ROLE: ways("plain", "f", "f")
    + ways("axiom", "feature s")
    + ways("fact", "(<who1>, <who2>) : f\n(<who1>, <who3>) : f", needs=[F.ALIASES]),
    F.DOMAIN_AND_RANGE: ways("axiom", "role <plain> : <basic> -> <basic>", "role <plain> : <atom> -> <atom>")
    + ways("axiom", "feature f : <basic> -> <basic>", needs=[F.FUNCTIONAL_ROLE]),
    F.ROLE_INCLUSION: ways("axiom", "role <plain1> <= <plain2>", "role <role1> <= <role2>")
    + ways("axiom", "role <defined> <= <plain>", needs=[F.DEFINED_ROLE]),
    F.TRANSITIVE_ROLE: ways("axiom", "transitive role <plain>", "role <role1> then <role1> <= <role1>")
    + ways("axiom", "transitive role same"),
    F.ROLE_CHAIN: ways("axiom", "role <role> then <role> <= <role>", "role <role1> then <role1> <= <role2>"),
    F.DISJOINT_ROLES: ways("axiom", "role <role1> <= not <role2>", "role <plain1> <= not <plain2>"),
    F.NUMBERS: ways("simple", "<@n> <order> <digit>", "<@n> = <digit>", "<@w> <order> <digit>", "0 < <@w> <= 1.5")
    + ways("simple", "defined <@n>")
    + ways("pair", "<@n> <order> <@n>", "<@w> <order> <@n>")
    + ways("value", "n = <digit>", "n = <digit>", "w = 0.5"),
    F.STRINGS: ways("simple", "<@name> <order> <text>", "<@name> matches <regex>", "defined <@name>")
    + ways("pair", "<@name> <order> <@name>")
    + ways("value", "name = <text>"),
    F.SHAPES: ways("simple", "<@at> <lies> <set>", "<@at> <lies> <set>", "defined <@at>")
    + ways("pair", "<@at> <lies> <@at>")
    + ways("value", "at = <set>"),
    F.REGIONS: ways("simple", "<@loc> <rcc> <area>", "<@loc> <lies> <area>", "defined <@loc>")
    + ways("pair", "<@loc> <rcc> <@loc>", "<@loc> <rcc> <@loc>", "<@loc> <lies> <@loc>")
    + ways("value", "loc = <area>", "loc = <area>", "defined loc"),
    F.IMAGES: ways("simple", "<@pic> <alike> <grey>")
    + ways("pair", "<@pic> <alike> <@pic>")
    + ways("value", "pic = <grey>"),
    F.GEOMETRY: ways("area", 'wkt("POLYGON((<corners>))")')
    + ways("set", 'wkt("POLYGON((<corners>))")', 'wkt("POINT(<digit> <digit>)")'),
    F.SEMI_ALGEBRAIC_SET: ways("area", "shape(<digit> <= x <= 3 and <digit> <= y <= 3)")
    + ways("set", "shape(<digit> <= x <= 2 and y = <digit>)", "shape(0 <= x < <few> and 0 <= y <= 2)"),
    F.MEASURE: ways("simple", "area(<@loc>) <order> <size>", "length(<@loc>) <order> <size>", needs=[F.REGIONS])
    + ways("simple", "distance(<@loc>, <area>) <order> <digit>", needs=[F.REGIONS])
    + ways("pair", "distance(<@loc>, <@loc>) <order> <digit>", "area(<@loc>) <order> area(<@loc>)", needs=[F.REGIONS])
    + ways("simple", "area(<@at>) <order> <size>", "distance(<@at>, <set>) <order> <digit>", needs=[F.SHAPES])
    + ways("pair", "distance(<@at>, <@at>) <order> <digit>", needs=[F.SHAPES]),
    F.CONTACT_TEST: ways("simple", "<@loc> <contact> <area>", needs=[F.REGIONS])
    + ways("pair", "<@loc> <contact> <@loc>", needs=[F.REGIONS])
    + ways("simple", "<@at> <contact> <set>", "<@at> <contact> <line>", needs=[F.SHAPES])
    + ways("pair", "<@at> <contact> <@at>", needs=[F.SHAPES])
    + ways("value", "at = <line>", needs=[F.SHAPES])
    + ways("pair", "<@at> <contact> <@loc>", needs=[F.REGIONS, F.SHAPES]),
    F.ARITHMETIC: ways("simple", "<@n> + 1 <order> <digit>", "2 * <@w> <order> <digit>", "<@w> is integer")
    + ways("simple", "-<@n> < 0", "<@n> / 2 <order> 1", "<@n> ^ 2 <order> 1")
    + ways("pair", "<@n> + 1 <order> <@n>", "<@n> - <@w> <order> <digit>"),
    F.QUANTIFIED_TEST: ways("simple", "(exists t: <@w> < t < <digit>)", "(forall t: t < <@n> or t > <digit>)"),
    F.BOOLEAN_TEST: ways("test", "not <simple>", "<simple> or <simple>", "not (<simple> and <simple>)")
    + ways("relates", "not <pair>", "<pair> or <pair>"),
    F.CONSTANT_TEST: ways("simple", "<digit> <order> <digit>", needs=[F.NUMBERS])
    + ways("simple", "<text> <order> <text>", needs=[F.STRINGS])
    + ways("simple", "<area> <rcc> <area>", "<set> <lies> <set>")
    + ways("simple", "<grey> <alike> <grey>", needs=[F.IMAGES]),
    F.VALUE_PATH: ways("path", "<step>.") + ways("test", "<relates>", "<relates>"),
    F.DEFINED_ROLE_IN_PATH: ways("step", "inside", "touches", needs=[F.REGIONS])
    + ways("step", "less", needs=[F.NUMBERS]),
    F.NAMED_VALUE: ways("root", "{<who>}.") + ways("ground", "[<ab>]") + ways("link", "[<xy>]", "[<xy>]"),
    F.TOTAL_FEATURE: ways("axiom", "total feature n : integer", needs=[F.NUMBERS])
    + ways("axiom", "total feature loc : region", needs=[F.REGIONS])
    + ways("axiom", "total feature name : string", needs=[F.STRINGS])
    + ways("axiom", "total feature f", "total feature f : <basic> -> <basic>", needs=[F.FUNCTIONAL_ROLE]),
    F.TOLERANCE: ways("aside", "feature loc : region tolerance 1%", needs=[F.REGIONS]),
    F.INCLUSION: ways("axiom", "<basic> <= <concept>", "<Name> <= <concept>", "<concept> <= <Name>")
    + ways("axiom", "<concept1> <= <concept2>", "<Name1> <= <Name2>", "<Name1> <= <Name2>\n<Name2> <= <Name1>")
    + ways("axiom", "<role> some Thing <= <Name>", "<Name> <= <role> some <basic>", needs=[F.EXISTENTIAL])
    + ways("axiom", "A <= <role1> some B\nB <= <role1> some C", needs=[F.EXISTENTIAL])
    + ways("axiom", "<Name1> and <Name2> <= <Name3>\nD <= <Name1> and <Name2>", needs=[F.CONJUNCTION]),
    F.EQUIVALENCE: ways("axiom", "<Name> = <concept>", "D = <concept>", "<concept1> = <concept2>"),
    F.VIEW: ways("aside", "view V = <concept>", "view V = <concept>\nview W = <concept>"),
    F.CONCEPT_ASSERTION: ways("fact", "<who> : <basic>", "<who> : <concept>", "<who> : <concept>", "<who> : [<value>]"),
    F.ROLE_ASSERTION: ways("fact", "(<who>, <who>) : <role>", *["(<who1>, <who2>) : <role>"] * 2)
    + ways("fact", "(<who1>, <who2>) : <role1>\n(<who2>, <who3>) : <role1>"),
    F.VALUE_ASSERTION: ways("fact", "[<ab>]", "[<ab>]\n[<ab>]"),
    F.MAPPING: ways("aside", 'from "rows.csv" map ?id : <Name>', 'from "rows.csv" map (?id, ?other) : <role>')
    + ways("aside", 'from "rows.csv" map ?id : `{kind}`, (?other, ?id) : <plain>')
    + ways("aside", 'from "rows.csv" map ?id : <Name> and [n = ?size]', needs=[F.NUMBERS]),
    F.CLOSED: ways("closure", "closed <used>", "closed <used1>, <used2>"),
    F.ALIASES: ways("aside", "aliases <who>", "aliases <who1>, <who2>", "aliases a, b"),
    F.BLANK_NODE: ways("aside", "aliases `_:k`\n`_:k` : <concept>", "aliases `_:k`\n(<who>, `_:k`) : <role>")
    + ways("aside", "aliases `_:k`\n(`_:k`, <who>) : <role>, `_:k` : <basic>"),
    F.LITERALS: ways("concept", "p some Thing", "p some <basic>", "p some [<value>]", needs=[F.EXISTENTIAL])
    + ways("concept", "p only <basic>", needs=[F.UNIVERSAL])
    + ways("concept", "p min 2 Thing", "p max 1 Thing", needs=[F.COUNTING])
    + ways("aside", "literals p", "Thing <= <Name>\n<who> : p some Thing"),
    F.UNSUPPORTED_AXIOM: ways("aside", 'unsupported "a key" if <concept>', 'unsupported "a key" if <Name>'),
    F.EXISTENTIAL_VARIABLE: ways("question", "_u : <concept>", "(<who>, _u) : <role>, _u : <concept>")
    + ways("question", "(_u, _v) : <role>, _v : <atom>", "(_u, _v) : <role>, (_v, _u) : <role>")
    + ways("query", "(?x, _u) : <role>, _u : <concept>", "(?x, _u) : <role>, (?y, _u) : <role>")
    + ways("query", "?x : <basic>, _u : <concept>", "(?x, _u) : <role>, (_u, _v) : <role>")
    + ways("query", "[<xu>], _u : <basic>", needs=[F.NAMED_VALUE])
    + ways("default", "if (?x, _u) : <role>, _u : <basic> assume ?x : <literal>", needs=[F.DEFAULT]),
    F.DEFAULT: ways("default", "if <literal> assume <literal>", "if ?x : <concept> assume ?x : <concept>")
    + ways("default", "if <basic> consistent <literal> then <literal>", "if <literal> then <literal>")
    + ways("default", "assume <who> : <concept>", "if <link> assume ?y : <literal>", "if <link> assume <link>")
    + ways("default", "if ?x : <basic>, ?y : <basic> assume <link>")
    + ways("default", "if <link> consistent ?x : <literal> consistent ?y : <literal> then ?y : <atom>")
    # In a chain, each part of a prerequisite is what another default concludes.
    + ways(
        "chain",
        "if P assume <atom1>\nif ?x : P, ?y : Q assume <link1>\nif ?x : <atom1>, <link1> assume ?y : <literal>",
        "if ?x : P, ?y : Q assume <link1>\nif <link1> assume ?y : <literal>",
        "if ?x : P, ?y : Q assume <link1>\nif ?x : P, <link> assume ?y : <Name1>\nif <Name1> assume <literal>",
        "if ?x : P, ?y : Q assume <link1>\nif <link1> assume <link2>\nif <link2>, ?y : Q assume ?x : <literal>",
        "if Q assume <Name1>\nif ?x : P, ?y : <Name1> assume <link1>\nif <link1>, ?y : <Name1> then ?x : <Name2>",
        "if ?x : P, ?y : Q assume (?x, ?y) : <role1>\nif ?x : Q, ?y : P assume (?x, ?y) : <role2>\n"
        "if (?x, ?y) : <role1>, (?y, ?z) : <role2> assume ?z : <literal>",
        "if ?x : P, ?y : Q assume ?x : <Name> and <role1> some {?y}\nif (?x, ?y) : <role1> assume ?y : <literal>",
        "if P assume ?x : [<value>]\nif Q assume ?x : [<value>]\nif ?x : P, <link> assume ?y : <literal>",
    ),
    F.PRIORITY: ways("ranking", "prefer d1 over d2", "prefer d2 over d1"),
    F.SPECIFICITY: ways("suffix", *[" with specificity"] * 3),
    F.DESCRIPTION: ways("aside", "description one = <concept>\ndescription two = <concept>")
    + ways("aside", "description one = <atom> and <role> some (<atom> and [<value>])\ndescription two = [<value>]"),
    F.GRAPH_SCHEMA: ways(
        "aside",
        "schema S root u: <items>\nschema T root u: <items>\n"
        "graph G root u: u -> <node> via <mark>, <node> -> end via <mark>",
    )
    + ways("items", "u -> <node> via <label>, <arrow>", "u -> v via <label>, <arrow>, <node> : <constraint>")
    + ways("arrow", "<node> -> <node> via <label>", "v -> v via any")
    + ways("constraint", "<label> some Thing", "<label> max 1 Thing", "(mu X. <label> only X)")
    + ways("constraint", "(nu X. <label> some X)", "min 2 of (<label> to Thing, <label> to any only Nothing)"),
}

# Statements with consequences that take several steps, and a task that may show them. Random lines seldom have any.
PATH = "(<who1>, <who2>) : <role1>\n(<who2>, <who3>) : <role1>"
LADDER = "A <= <role1> some B\nB <= <role1> some C"
TRANSITIVE = "role <role1> then <role1> <= <role1>"
MAP = "a : <Name1> and [loc = <area>]\nb : <Name1> and [loc = <area>]\nc : <Name> and [loc = <area>]"
SCENES = {
    (F.COUNTING, F.DEFINED_ROLE, F.REGIONS): [
        f"{MAP}\nask instances <defined> min 2 Thing",
        f"{MAP}\n<Name1> <= <defined1> max 1 Thing\nask instances <defined1> only <basic>",
    ],
    (F.ROLE_INCLUSION, F.DEFINED_ROLE, F.REGIONS): [
        f"{MAP}\nrole <defined> <= r\nask select ?x, ?y where (?x, ?y) : r",
        f"{MAP}\nrole <defined> <= r\n<Name1> <= r only <Name2>\nask instances <Name2>",
    ],
    (F.MEASURE, F.REGIONS): [f"{MAP}\nask instances [<test>]", f"{MAP}\nask select ?x, ?y where (?x, ?y) : near"],
    (F.CLOSED, F.REGIONS): [f"{MAP}\nclosed <Name1>, loc\nask instances not <role> some <Name1>"],
    (F.TRANSITIVE_ROLE,): [
        f"{TRANSITIVE}\n{PATH}\nask select ?x, ?y where (?x, ?y) : <role1>",
        f"{TRANSITIVE}\n{LADDER}\nD = <role1> some C\nask classify",
    ],
    (F.TRANSITIVE_ROLE, F.INVERSE_ROLE): [
        "transitive role back\n(a, b) : back\n(b, c) : back\nask select ?x, ?y where (?x, ?y) : <role>",
        "transitive role r\nA <= back some B\nB <= back some C\nD = back some C\nask classify",
    ],
    (F.TRANSITIVE_ROLE, F.COUNTING): [
        f"{TRANSITIVE}\n{LADDER}\nA <= not B\nC <= inverse <role1> max 1 Thing\nask classify"
    ],
    (F.TRANSITIVE_ROLE, F.FUNCTIONAL_ROLE): ["transitive role f\nask satisfiable f some f some <atom>"],
    (F.ROLE_CHAIN,): [f"role <role1> then <role1> <= s\n{PATH}\nrole s : <Name1> -> <basic>\nask instances <Name1>"],
    (F.ROLE_CHAIN, F.INVERSE_ROLE): [
        "role back then back <= s\n(a, b) : r\n(b, c) : r\nrole s : <Name1> -> <basic>\nask instances <Name1>"
    ],
    (F.COUNTING,): ["Thing <= inverse r max 1 Thing\nA <= r some A\nA <= [<test>]\nask satisfiable r some A"],
    (F.ALIASES,): [
        "aliases a, b\n(c, a) : f\n(c, b) : f\na : <atom1>\nask instances <atom1>",
        "aliases a, b\n(c, a) : f\n(c, b) : f\nask instances f some {a} and f some {<who>}",
        "aliases a\na : {b}\nb : <atom1>\nask instances <atom1>",
    ],
    (F.LITERALS,): ["Thing <= A\nview U = p some A\na : p some Thing\nask instances p some <basic>"],
    (F.INCLUSION,): ["<Name> <= <concept1>\n<concept1> <= <Name1>\n<who> : <Name>\nask instances <Name1>"],
    (F.DESCRIPTION,): [
        "a : <Name1>\ndescription three = {a}\nask descriptions | project types | where <Name1>",
        "a : [n = 1]\ndescription three = <role1> some {a}\n"
        "ask descriptions | project <role1> some n | where <role1> some [n = 1]",
    ],
}
BASICS += [way for needs, templates in SCENES.items() for way in ways("scene", *templates, needs=needs)]

# Features that bear on each other, and so are often drawn together.
THEMES = [
    [F.INVERSE_ROLE, F.TRANSITIVE_ROLE, F.ROLE_CHAIN, F.ROLE_INCLUSION, F.DOMAIN_AND_RANGE],
    [F.INVERSE_ROLE, F.TRANSITIVE_ROLE, F.COUNTING, F.FUNCTIONAL_ROLE, F.UNIVERSAL],
    [F.INVERSE_ROLE, F.TRANSITIVE_ROLE, F.EQUIVALENCE, F.EXISTENTIAL_VARIABLE],
    [F.ALIASES, F.NOMINAL, F.FUNCTIONAL_ROLE, F.COUNTING],
    [F.REGIONS, F.DEFINED_ROLE, F.VALUE_PATH, F.VALUE_ASSERTION, F.UNIVERSAL],
    [F.ARITHMETIC, F.BOOLEAN_TEST, F.CONSTANT_TEST, F.VALUE_PATH, F.TOTAL_FEATURE],
    [F.REGIONS, F.DEFINED_ROLE, F.COUNTING, F.ROLE_INCLUSION, F.CLOSED],
    [F.REGIONS, F.DEFINED_ROLE, F.MEASURE, F.CONTACT_TEST, F.CLOSED],
]
# A feature shows only beside one of these.
VALUES = (F.NUMBERS, F.NUMBERS, F.REGIONS, F.REGIONS, F.STRINGS, F.SHAPES)
COMPANIONS = {
    **dict.fromkeys([F.BOOLEAN_TEST, F.CONSTANT_TEST, F.VALUE_PATH, F.NAMED_VALUE, F.DEFINED_ROLE], VALUES),
    **dict.fromkeys([F.ARITHMETIC, F.QUANTIFIED_TEST], (F.NUMBERS,)),
    **dict.fromkeys([F.GEOMETRY, F.SEMI_ALGEBRAIC_SET, F.MEASURE, F.CONTACT_TEST], (F.REGIONS, F.SHAPES)),
    **dict.fromkeys([F.PRIORITY, F.SPECIFICITY], (F.DEFAULT,)),
    F.VALUE_ASSERTION: (F.NAMED_VALUE,),
    F.DEFINED_ROLE_IN_PATH: (F.VALUE_PATH,),
    F.TOTAL_FEATURE: (F.NUMBERS, F.REGIONS, F.FUNCTIONAL_ROLE),
    F.TOLERANCE: (F.REGIONS,),
    F.LITERALS: (F.EXISTENTIAL,),
}

TASKS = {
    t.Consistent: [],  # every example begins with it
    t.Satisfiable: ["satisfiable <concept>", "satisfiable <basic>"],
    s.Inclusion: ["<concept1> <= <concept2>", "<basic> <= <concept>"],
    s.Equivalence: ["<concept1> = <concept2>"],
    t.Entailed: ["<question>"],
    t.EntailsFile: ['entails "claims.kb"'],
    t.Instances: ["instances <concept>", "instances <concept>", "instances <basic>"],
    t.Select: ["select <variables> where <query>", "select <variables> where <query>", "select ?x, ?y where <link>"],
    t.Sql: ["sql select <variables> where <query>"],
    t.Types: ["types <who>"],
    t.Classify: ["classify"],
    t.Relation: ["relation <who1>.loc, <who2>.loc"],
    t.Extensions: ["extensions<suffix>"],
    t.Consequence: ["<mode> <query><suffix>", "<mode> ?x : <literal><suffix>", "<mode> <question><suffix>"],
    t.Answers: ["answers"],
    t.Conflicts: ["conflicts", "conflicts", "conflicts limit <few>"],
    # A projection keeps all that it can say, so a selection in its terms finds the same after it as before it.
    t.Descriptions: [
        "descriptions | where <concept>",
        "descriptions | where <concept>",
        "descriptions | project types | where <Name>",
        "descriptions | project <role1> some types | where <role1> some <Name>",
        "descriptions | project (<concept1>)? | where <concept1>",
        "descriptions | project n | where [n = <digit>]",
        "descriptions | project <role1> some n | where <role1> some [n = <digit>]",
    ],
    t.Conforms: ["graph G conforms S"],
    t.SchemaConsistent: ["schema S consistent"],
    t.SchemaInclusion: ["schema S <= T"],
}
