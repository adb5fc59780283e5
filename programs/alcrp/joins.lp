% Tests on stated values, which the caller has worked out and gives as facts. Needs concepts.lp and roles.lp.
%
% A role is `joined` if its formula reads only features of its two ends. Between nodes whose values are all stated, it
% holds of the listed pairs and of no others. A node that lacks one of the features is in no pair. So search is left
% only for an `open_end`: a node that has the features, but not a stated value for each.
%
% Input:  given(Node, Feature)                    the value is stated, and tests on it are worked out
%         passes(Node, Check), fails(Node, Check) the outcome of a test that reads one node
%         joined(Role), true_pair(Node, Role, Other)
%         side(Role, Side, Position, Feature)     the features that it reads of `this` and of `that`, counted from 1
%         uncontained(Role)                       fragments.lp found that it may have open ends
%         short_range(Role)                       it never holds between geometries that lie far apart
%         passive(Concept)                        a negated name, which is true wherever the name is not derived
%         geometric(Feature), pinned(Node)        the node has a shape that is stated as a formula
%         draws(Check, This, That)                the test needs these geometries of a pair to lie near each other
%         places(Check, Owner, Feature)           it may need that geometry to lie anywhere
%         vicinity(Site, Role, Node)              their stated geometries are within the role's reach of each other
%         opened(vicinity(Site, Role)), opened(pair(Node, Other, Role))
% Output: linked/3, met/3, excluded/3, evaluated(Node, Check), faces/5, gap(vicinity(Site, Role)) to ask for the
%         vicinity of a node, and gap(pair(Node, Other, Role)) for a pair that needs deciding.

#defined given/2. #defined passes/2. #defined fails/2. #defined joined/1. #defined true_pair/3. #defined side/4.
#defined uncontained/1. #defined short_range/1. #defined passive/1. #defined geometric/1. #defined pinned/1.
#defined draws/3. #defined places/3. #defined vicinity/3.

#program base.

evaluated(Node, Check) :- passes(Node, Check).
evaluated(Node, Check) :- fails(Node, Check).

#program propagate.

% A node is equipped for one side of a role if it has all the features of that side.
equipped_up_to(Node, Role, Side, 1) :- side(Role, Side, 1, Feature), holds(Node, alone, Feature).
equipped_up_to(Node, Role, Side, Position) :-
    side(Role, Side, Position, Feature), equipped_up_to(Node, Role, Side, Position - 1), holds(Node, alone, Feature).
equipped(Node, Role, Side) :- equipped_up_to(Node, Role, Side, Position), not side(Role, Side, Position + 1, _).

% One end is tested at a time: in a single rule the grounder would try all pairs of equipped nodes.
reaches_for(Node, Role, Other) :- true_pair(Node, Role, Other), equipped(Node, Role, this).
linked(Node, Role, Other) :- reaches_for(Node, Role, Other), equipped(Other, Role, that).
linked(Node, Role, Other) :- joined(Role), holds(Node, Other, Role).

#program settle.

% Outcomes spread to the junctions above them, so that a decided test leaves no choice.
true_of(Node, Check) :- passes(Node, Check).
true_of(Node, Concept) :- true_of(Node, Part), option(Concept, Part).
true_of(Node, Concept) :-
    passes(Node, Check), conjunct(Concept, Check), holds(Node, alone, Other) : conjunct(Concept, Other), Other != Check.
false_of(Node, Check) :- fails(Node, Check).
false_of(Node, Concept) :- false_of(Node, Part), conjunct(Concept, Part).
false_of(Node, Concept) :-
    fails(Node, Check), option(Concept, Check), option(Concept, Lack), opposite(Lack, Feature), holds(Node, alone, Feature),
    Other = Lack : option(Concept, Other), Other != Check.
excluded(Node, alone, Concept) :- false_of(Node, Concept), optional(Concept).

met(Node, alone, Concept) :- true_of(Node, Concept), disjunction(Concept).
met(Node, alone, Demand) :- demands(Demand, Role, Filler), true_of(Other, Filler), linked(Node, Role, Other).

#program search.

:- fails(Node, Check), holds(Node, _Partner, Check).

open_end(Node, Role, Side) :-
    uncontained(Role), equipped(Node, Role, Side), side(Role, Side, _Position, Feature), not given(Node, Feature).

% A geometry that is not stated can be put beside those that pull it, and so far from all others. Its `sites` are its
% own node, whose other geometries may be stated, and the nodes that pull it, directly or through others.
pulled(Node, Other, That) :- draws(Check, This, That), holds(Node, Other, Check), not given(Node, This).
pulled(Other, Node, This) :- draws(Check, This, That), holds(Node, Other, Check), not given(Other, That).
pulled(Node, Other, That) :- short_range(_), relates(at(Node, _This), Y, _Label), value(Other, That, Y).
pulled(Node, Other, That) :- short_range(_), relates(X, at(Node, _This), _Label), value(Other, That, X).
site(Node, Node) :- short_range(Role), open_end(Node, Role, _Side).
site(Node, Other) :- pulled(Node, Other, _Feature).
towed(Node, Other) :- pulled(Node, Other, Feature), not given(Other, Feature).
site(Node, Site) :- towed(Node, Other), site(Other, Site).

% That argument fails for one that is tied to a constant, or by some other test.
anchored(Node) :- pinned(Node).
anchored(Node) :- short_range(_), located(Node, Feature, _Region), not given(Node, Feature).
anchored(Node) :- towed(Node, Other), anchored(Other).
anchored(Node) :- places(Check, this, Feature), holds(Node, _Partner, Check), not given(Node, Feature).
anchored(Partner) :- places(Check, that, Feature), holds(_Node, Partner, Check), not given(Partner, Feature).
anchored(Other) :- places(Check, node(Other), Feature), not given(Other, Feature), holds(_Node, _Partner, Check).
scatters(Feature) :- places(Check, anyone, Feature), holds(_Node, _Partner, Check).
anchored(Node) :- scatters(Feature), holds(Node, alone, Feature), not given(Node, Feature).

% A value restriction concerns the open pairs whose second node may lack the filler.
restricted(Node, Role, Partner, Filler) :-
    uncontained(Role), only(Concept, Role, Filler), holds(Node, Partner, Concept), equipped(Node, Role, this).
lacking(Other, Role, Filler) :- uncontained(Role), only(_, Role, Filler), not passive(Filler), equipped(Other, Role, that).
lacking(Other, Role, Filler) :-
    uncontained(Role), only(_, Role, Filler), passive(Filler), opposite(Filler, Name), holds(Other, alone, Name),
    equipped(Other, Role, that).
open_source(Node, Role, Partner, Filler) :- open_end(Node, Role, this), restricted(Node, Role, Partner, Filler).
open_target(Other, Role, Filler) :- open_end(Other, Role, that), lacking(Other, Role, Filler).
concerned(Node, Role) :- open_source(Node, Role, _Partner, _Filler).
concerned(Other, Role) :- open_target(Other, Role, _Filler).

% Such an open end meets every node, or else those with a site in the vicinity of one of its own.
unconfined(Node, Role) :- concerned(Node, Role), anchored(Node) : short_range(Role).
stands_at(Node, Role, Site) :- concerned(Node, Role), short_range(Role), site(Node, Site).
gap(vicinity(Site, Role)) :-
    stands_at(_Node, Role, Site), given(Site, Feature), geometric(Feature), not opened(vicinity(Site, Role)).
overlooks(Node, Role, Site) :- stands_at(Node, Role, Site).
overlooks(Node, Role, Other) :- stands_at(Node, Role, Site), vicinity(Site, Role, Other).
encounters(Node, Role, Site) :- overlooks(Node, Role, Site).
encounters(Node, Role, Other) :- overlooks(Node, Role, Site), site(Other, Site).

at_risk(Node, Role, Other, Partner, Filler) :- roaming_source(Node, Role, Partner, Filler), lacking(Other, Role, Filler).
at_risk(Node, Role, Other, Partner, Filler) :- roaming_target(Other, Role, Filler), restricted(Node, Role, Partner, Filler).
roaming_source(Node, Role, Partner, Filler) :- unconfined(Node, Role), open_source(Node, Role, Partner, Filler).
roaming_target(Other, Role, Filler) :- unconfined(Other, Role), open_target(Other, Role, Filler).

at_risk(Node, Role, Other, Partner, Filler) :- aims_at(Node, Role, Other, Partner, Filler), lacking(Other, Role, Filler).
at_risk(Node, Role, Other, Partner, Filler) :- exposed_to(Other, Role, Node, Filler), restricted(Node, Role, Partner, Filler).
aims_at(Node, Role, Other, Partner, Filler) :- encounters(Node, Role, Other), open_source(Node, Role, Partner, Filler).
exposed_to(Other, Role, Node, Filler) :- encounters(Other, Role, Node), open_target(Other, Role, Filler).

% Such a pair becomes a theory atom. Geometry is costly to decide, so there it waits until a model needs it.
faces(Node, Other, Negation, Partner, Filler) :-
    at_risk(Node, Role, Other, Partner, Filler), eager(Role, Negation), opened(pair(Node, Other, Role)) : short_range(Role).
{ holds(Other, Partner, Filler) } :-
    at_risk(_Node, Role, Other, Partner, Filler), short_range(Role), not passive(Filler),
    Filler != bottom, not excluded(Other, Partner, Filler).
gap(pair(Node, Other, Role)) :-
    at_risk(Node, Role, Other, Partner, Filler), short_range(Role), not opened(pair(Node, Other, Role)),
    not holds(Other, Partner, Filler) : Filler != bottom, not passive(Filler), not excluded(Other, Partner, Filler).
