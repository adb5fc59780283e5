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
%         geometric(Feature), pinned(Node, Feature)   the node's value is stated as a formula
%         places(Check, Owner, Feature)           the test can depend on where that geometry lies
%         relative(Check)                         but only on where it lies from the same feature of the partner
%         passive(Concept)                        a negated name, which is true wherever the name is not derived
%         surveys(Node, Role)                     another program needs all the open pairs that start at the node
% Output: linked/3, met/3, excluded/3, evaluated(Node, Check), equipped/3, open_end/3, open_pair(Node, Role, Other),
%         and gap(pair(Node, Other, Role)) for a pair that needs deciding.

#defined given/2. #defined passes/2. #defined fails/2. #defined joined/1. #defined true_pair/3. #defined side/4.
#defined short_range/1. #defined geometric/1. #defined pinned/2. #defined places/3. #defined relative/1.
#defined passive/1. #defined surveys/2. #defined uncontained/1.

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

% A geometry that nothing ties to another can lie far from all others. Then no short-range role reaches it.
anchored(Node, Feature) :- pinned(Node, Feature).
anchored(Node, Feature) :- short_range(_), relates(at(Node, Feature), Y, _Label), Y != at(Node, Feature).
anchored(Node, Feature) :- short_range(_), relates(X, at(Node, Feature), _Label), X != at(Node, Feature).
ties(Check, Node, Partner) :- places(Check, _, _), holds(Node, Partner, Check), Node != Partner.
ties(Check, Node, Node) :- places(Check, _, _), holds(Node, Node, Check), not relative(Check).
anchored(Node, Feature) :- places(Check, this, Feature), ties(Check, Node, _Partner).
anchored(Partner, Feature) :- places(Check, that, Feature), ties(Check, _Node, Partner).
anchored(Other, Feature) :- places(Check, node(Other), Feature), ties(Check, _Node, _Partner).
anchored(Other, Feature) :- places(Check, anyone, Feature), ties(Check, _, _), holds(Other, alone, Feature).

in_range(Node, Role, Side) :- uncontained(Role), equipped(Node, Role, Side), not short_range(Role).
in_range(Node, Role, Side) :-
    short_range(Role), equipped(Node, Role, Side), side(Role, Side, _Position, Feature), geometric(Feature), given(Node, Feature).
in_range(Node, Role, Side) :-
    anchored(Node, Feature), geometric(Feature), side(Role, Side, _Position, Feature), equipped(Node, Role, Side).
exposed(Node, Role, Side) :- open_end(Node, Role, Side), in_range(Node, Role, Side).
open_loop(Node, Role) :- open_end(Node, Role, _Side), equipped(Node, Role, this), equipped(Node, Role, that).

surveys_all(Node, Role) :- surveys(Node, Role), exposed(Node, Role, this).
open_pair(Node, Role, Other) :- surveys_all(Node, Role), in_range(Other, Role, that).
open_pair(Node, Role, Other) :- exposed(Other, Role, that), surveys(Node, Role), in_range(Node, Role, this).
open_pair(Node, Role, Node) :- surveys(Node, Role), open_loop(Node, Role).

% A value restriction concerns the open pairs whose second node may lack the filler.
restricted(Node, Role, Partner, Filler) :- uncontained(Role), only(Concept, Role, Filler), holds(Node, Partner, Concept).
lacking(Other, Role, Filler) :- uncontained(Role), only(_, Role, Filler), not passive(Filler), equipped(Other, Role, that).
lacking(Other, Role, Filler) :-
    uncontained(Role), only(_, Role, Filler), passive(Filler), opposite(Filler, Name), holds(Other, alone, Name).
exposed_source(Node, Role, Partner, Filler) :- exposed(Node, Role, this), restricted(Node, Role, Partner, Filler).
exposed_target(Other, Role, Filler) :- exposed(Other, Role, that), lacking(Other, Role, Filler).
at_risk(Node, Role, Other, Partner, Filler) :-
    exposed_source(Node, Role, Partner, Filler), lacking(Other, Role, Filler), in_range(Other, Role, that).
at_risk(Node, Role, Other, Partner, Filler) :-
    exposed_target(Other, Role, Filler), restricted(Node, Role, Partner, Filler), in_range(Node, Role, this).
at_risk(Node, Role, Node, Partner, Filler) :-
    open_loop(Node, Role), restricted(Node, Role, Partner, Filler), lacking(Node, Role, Filler).

% Such a pair becomes a theory atom. Geometry is costly to decide, so there it waits until a model needs it.
faces(Node, Other, Negation, Partner, Filler) :-
    at_risk(Node, Role, Other, Partner, Filler), eager(Role, Negation), opened(pair(Node, Other, Role)) : short_range(Role).
{ holds(Other, Partner, Filler) } :-
    at_risk(_Node, Role, Other, Partner, Filler), short_range(Role), not passive(Filler),
    Filler != bottom, not excluded(Other, Partner, Filler).
gap(pair(Node, Other, Role)) :-
    at_risk(Node, Role, Other, Partner, Filler), short_range(Role), not opened(pair(Node, Other, Role)),
    not holds(Other, Partner, Filler) : Filler != bottom, not passive(Filler), not excluded(Other, Partner, Filler).
