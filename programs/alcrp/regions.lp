% The concrete domain S2: joins the tableau to the RCC8 network. Needs concepts.lp, roles.lp and rcc8/network.lp.
%
% Input:  regional(Feature)                   as a concept, the feature says that it has a value
%         test(Concept, Left, Label, Right)   of a pair: both features have values, which stand in the label
%         sparse(Role, Complement)            a role that is one test, and the test for the other relations
%         located(Node, Feature, Region)      the facts give the value a geometry
%         opened(pair(Node, Other, Role))     decide for this pair whether it is in the role
% Output: relates/3, known/1, linked/3, and gap(pair(Node, Other, Role)) for a pair that needs deciding.

#defined regional/1. #defined test/4. #defined sparse/2. #defined located/3.

#program base.

known(Region) :- located(_Node, _Feature, Region).
value(Node, Feature, Region) :- located(Node, Feature, Region).
mapped(Node) :- located(Node, _Feature, _Region), unnamed(_).
unnamed(Witness) :- witness(_Node, _Partner, _Demand, Witness).
role(Role, Left, Label, Right) :- sparse(Role, _), test(Role, Left, Label, Right).
guarded(Role) :- only(_, Role, _).

% How a stated label bears on a role's label, read in the same direction or in the other.
reads(Stated, forward, Relation) :- member(Stated, Relation).
reads(Stated, backward, Converse) :- member(Stated, Relation), converse(Relation, Converse).
way(forward; backward).
implied(Stated, Way, Label) :-
    label(Stated), way(Way), role(_, _, Label, _), member(Label, Relation) : reads(Stated, Way, Relation).
denied(Stated, Way, Label) :-
    label(Stated), way(Way), role(_, _, Label, _), not member(Label, Relation) : reads(Stated, Way, Relation).

% Pairs that the map puts in a role. In a single rule, the grounder would try every pair of located nodes.
linked_region(Node, Role, Right, Y) :-
    role(Role, Left, Label, Right), member(Label, Relation), actual(X, Y, Relation), located(Node, Left, X).
linked(Node, Role, Other) :- linked_region(Node, Role, Right, Y), located(Other, Right, Y).

#program propagate.

value(Node, Feature, at(Node, Feature)) :-
    regional(Feature), holds(Node, alone, Feature), not located(Node, Feature, _).

holds(Node, alone, Left) :- test(Concept, Left, _, _), regional(Left), holds(Node, _Other, Concept).
holds(Other, alone, Right) :- test(Concept, _, _, Right), regional(Right), holds(_Node, Other, Concept).
relates_to(X, Other, Right, Label) :- states(Node, Left, Other, Right, Label, forward), value(Node, Left, X).
relates(X, Y, Label) :- relates_to(X, Other, Right, Label), value(Other, Right, Y).

% Pairs that a stated relation puts in a role.
states(Node, Left, Other, Right, Label, forward) :- test(Concept, Left, Label, Right), holds(Node, Other, Concept).
states(Other, Right, Node, Left, Label, backward) :- test(Concept, Left, Label, Right), holds(Node, Other, Concept).
linked(Node, Role, Other) :-
    states(Node, Left, Other, Right, Stated, Way), role(Role, Left, Label, Right), implied(Stated, Way, Label).
linked(Node, Role, Node) :- role(Role, Feature, Label, Feature), member(Label, eq), value(Node, Feature, at(Node, Feature)).

% The map does not list dc, so only a value restriction looks for such pairs.
linked(Node, Role, Other) :-
    role(Role, Left, Label, Right), member(Label, dc), only(Concept, Role, _), holds(Node, _Partner, Concept),
    not doomed(Node, Concept), located(Node, Left, X), located(Other, Right, Y), not actual(X, Y, _).

#program settle.

decided(Node, Role, Other) :-
    states(Node, Left, Other, Right, Stated, Way), role(Role, Left, Label, Right), implied(Stated, Way, Label).
decided(Node, Role, Other) :-
    states(Node, Left, Other, Right, Stated, Way), role(Role, Left, Label, Right), denied(Stated, Way, Label).

% Counting shows, without visiting the pairs, that the facts give a concept to a region dc from this one.
sought(Role, Filler) :- role(Role, _, Label, _), member(Label, dc), some(_, Role, Filler).
sought(Role, Negation) :- role(Role, _, Label, _), member(Label, dc), only(_, Role, Filler), opposite(Filler, Negation).
bears(Role, Concept, Y) :-
    sought(Role, Concept), role(Role, _, _, Right), holds(Other, alone, Concept), located(Other, Right, Y).
bearers(Role, Concept, Total) :- sought(Role, Concept), Total = #count { Y : bears(Role, Concept, Y) }.
far_from(Node, Role, Concept) :-
    bearers(Role, Concept, Total), role(Role, Left, _, _), located(Node, Left, X),
    #count { Y : actual(X, Y, _Relation), bears(Role, Concept, Y) } < Total.
met(Node, alone, Concept) :- some(Concept, Role, Filler), far_from(Node, Role, Filler).
doomed(Node, Concept) :- only(Concept, Role, Filler), opposite(Filler, Negation), far_from(Node, Role, Negation).

#program search.

:- doomed(Node, Concept), holds(Node, _Partner, Concept).

% Where a region is unknown, a value restriction concerns only the regions that are tied to its own.
% All others are dc, and matter only if the role includes dc.
near(Node, Role, Other) :-
    within_reach(X, Y), value(Node, Left, X), value(Other, Right, Y), role(Role, Left, _, Right), guarded(Role).
within_reach(X, Y) :- tie(X, Y, connected), not known(X).
within_reach(X, Y) :- tie(X, Y, connected), not known(Y).

looks_afar(Node, Role, Right, X) :-
    role(Role, Left, Label, Right), member(Label, dc), only(Concept, Role, _), holds(Node, _Partner, Concept),
    value(Node, Left, X).
near(Node, Role, Other) :- looks_afar(Node, Role, Right, X), value(Other, Right, at(Other, Right)), X != at(Other, Right).
near(Node, Role, Other) :- looks_afar(Node, Role, Right, X), not known(X), located(Other, Right, _Y).

threatens(Node, Role, Other, Partner, Filler) :-
    near(Node, Role, Other), not decided(Node, Role, Other), only(Concept, Role, Filler), holds(Node, Partner, Concept).

% Giving the filler to the near node is enough. A model that does not must have the pair opened and decided.
% A witness was made to differ from its neighbours on the map, so those pairs are open from the start.
{ holds(Other, Partner, Filler) } :-
    threatens(_Node, _Role, Other, Partner, Filler), Filler != bottom, not excluded(Other, Partner, Filler).
gap(pair(Node, Other, Role)) :-
    threatens(Node, Role, Other, Partner, Filler), not opened(pair(Node, Other, Role)),
    not holds(Other, Partner, Filler) : Filler != bottom, not excluded(Other, Partner, Filler);
    not unnamed(Other) : mapped(Node).
faces(Node, Other, Complement, Partner, Filler) :-
    threatens(Node, Role, Other, Partner, Filler), opened(pair(Node, Other, Role)), sparse(Role, Complement).
faces(Node, Other, Complement, Partner, Filler) :-
    threatens(Node, Role, Other, Partner, Filler), mapped(Node), unnamed(Other), sparse(Role, Complement).
