% Counting with real witnesses, nominals, and nodes that turn out to be one. Needs roles.lp and successors.lp.
%
% Input:  at_least/4, at_most/5, functional/1
%         nominal(Concept, Node), unique(Node)        no two unique nodes are the same individual
%         agrees(Feature, Test)                       the test says that two nodes have one value for the feature
%         aliases                                     some names may stand for one individual
%         merging                                     from fragments.lp: a feature's successors may have to be one
% Output: same(Node, Other), and owes/3, and gap(crowd(Node, Family)) where a large number is left undecided.

#const most_witnesses = 24.

#defined nominal/2. #defined unique/1. #defined agrees/2. #defined merging/0. #defined inverse/2.
#defined aliases/0.

#program base.

copy(Concept, copy(Concept, 1..Number)) :- at_least(Concept, Number, _, _), Number <= most_witnesses.
demands(Copy, Role, Filler) :- copy(Concept, Copy), at_least(Concept, _, Role, Filler).

% Every successor that the tableau can give a node with named ones: those, and a witness for each small demand.
offered(Node, Family, Other) :- crowded(Node, Family), family(Role, Family), told(Node, Other, Role).
offered(Node, Family, Other) :- crowded(Node, Family), family(Role, Family), asserts(_Probe, Node, Other, Role).
offered(Node, Family, Witness) :-
    crowded(Node, Family), witness(Node, _, Demand, Witness), demands(Demand, Role, _), family(Role, Family).
reserved(Node, Family, Total) :- crowded(Node, Family), Total = #count { Other : offered(Node, Family, Other) }.

% A witness may be its own parent's neighbour, or find its successors already made for another node.
looks_back(Family) :- inverse(Role, _), family(Role, Family), limited(Family).
looks_back(Family) :- inverse(_, Role), family(Role, Family), limited(Family).
candidate(Witness, Demand, Parent) :-
    endless, looks_back(Family), family(Role, Family), demands(Demand, Role, _), witness(Parent, _, _, Witness).
candidate(Witness, Demand, Other) :- merging, endless, witness(_, _, _, Witness), witness(Owner, _, Demand, Other),
    nominal(_, Owner).

#program search.

% At least n: n witnesses that differ.
wants(Node, alone, Copy) :-
    copy(Concept, Copy), holds(Node, alone, Concept), at_least(Concept, _, Role, _), explicit(Node, Role) : modal(Role).
differ(One, Other) :- serves(Node, alone, copy(Concept, I), One), serves(Node, alone, copy(Concept, J), Other), I < J.
:- differ(Node, Node).
:- differ(One, Other), same(One, Other).

% A number too large for witnesses is left to arithmetic. Its restrictions must be met even with no named successor.
% If they are also met with room left for every named one, there is a model. Between the two lies a gap.
vast(Node, Family) :-
    at_least(Concept, Number, Role, _), Number > most_witnesses, holds(Node, alone, Concept), family(Role, Family),
    modal(Role), explicit(Node, Role).
{ roomy(Node, Family) } :- vast(Node, Family), not aliases.
owes(Node, 0, Concept) :- vast(Node, Family), family(Role, Family), restricts(Concept, Role), holds(Node, alone, Concept).
owes(Node, Reserved, Concept) :-
    roomy(Node, Family), reserved(Node, Family, Reserved), family(Role, Family), restricts(Concept, Role),
    holds(Node, alone, Concept), not some(Concept, _, _).
holds(Node, beyond, Role) :- vast(Node, Family), family(Role, Family), at_least(Concept, _, Role, _), holds(Node, alone, Concept).
gap(crowd(Node, Family)) :- vast(Node, Family), not roomy(Node, Family).
gap(crowd(Node, Family)) :-
    at_least(Concept, Number, Role, _), Number > most_witnesses, holds(Node, alone, Concept), family(Role, Family),
    not modal(Role).

% At most n: a successor counts unless it takes the filler's negation, and successors may be merged.
neighbour(Node, Concept, Other) :- at_most(Concept, _, Role, _, _), holds(Node, alone, Concept), linked(Node, Role, Other).
{ holds(Other, alone, Negation) } :- neighbour(_Node, Concept, Other), at_most(Concept, _, _, _, Negation), Negation != bottom.
{ same(One, Other) } :- neighbour(Node, Concept, One), neighbour(Node, Concept, Other), One < Other,
    not unique(Other) : unique(One).
follows(Node, Concept, Other) :- neighbour(Node, Concept, One), neighbour(Node, Concept, Other), same(One, Other), One < Other.
counts(Node, Concept, Other) :-
    neighbour(Node, Concept, Other), at_most(Concept, _, _, _, Negation), not follows(Node, Concept, Other),
    not holds(Other, alone, Negation) : Negation != bottom.

% rank(Node, Concept, Other, K): Other is the K-th successor that counts, or a later one.
rank(Node, Concept, Other, 1) :- counts(Node, Concept, Other).
rank(Node, Concept, Other, K + 1) :-
    rank(Node, Concept, One, K), counts(Node, Concept, Other), One < Other, at_most(Concept, Number, _, _, _), K <= Number.
:- at_most(Concept, Number, _, _, _), rank(_Node, Concept, _Other, Number + 1).

same(One, Other) :- merging, functional(Role), linked(Node, Role, One), linked(Node, Role, Other), One < Other.

holds(Node, alone, Concept) :- nominal(Concept, Node), holds(Node, alone, top).
same(Node, Other) :- nominal(Concept, Other), holds(Node, alone, Concept), Node != Other.

% What is true of one is true of the other.
same(Other, One) :- same(One, Other).
same(One, Third) :- same(One, Other), same(Other, Third), One != Third.
holds(Other, Partner, Concept) :- same(One, Other), holds(One, Partner, Concept).
holds(Node, Other, Concept) :- same(One, Other), holds(Node, One, Concept).
holds(One, Other, Test) :- same(One, Other), One < Other, agrees(Feature, Test), holds(One, alone, Feature).
:- same(One, Other), unique(One), unique(Other).
