% Counting with real witnesses, nominals, and nodes that turn out to be one. Needs roles.lp and successors.lp.
%
% Input:  at_least/4, at_most/5, functional/1
%         nominal(Concept, Node), unique(Node)        no two unique nodes are the same individual
%         agrees(Feature, Test)                       the test says that two nodes have one value for the feature
%         aliases                                     some names may stand for one individual
%         merging                                     from fragments.lp: a feature's successors may have to be one
% Output: same(Node, Other), and owes/3, and gap(crowd(Node, Family)) for a large number on a role that is not modal.

#const most_witnesses = 24.

#defined nominal/2. #defined unique/1. #defined agrees/2. #defined merging/0. #defined inverse/2.
#defined aliases/0.

#program base.

copy(Concept, copy(Concept, 1..Number)) :- at_least(Concept, Number, _, _), Number <= most_witnesses.
demands(Copy, Role, Filler) :- copy(Concept, Copy), at_least(Concept, _, Role, Filler).

large(Concept, Role, Filler) :- at_least(Concept, Number, Role, Filler), Number > most_witnesses.
bound(Concept, Number) :- at_least(Concept, Number, _, _).
bound(Concept, Number) :- at_most(Concept, Number, _, _, _).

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

% A number too large for witnesses is left to arithmetic. Successors that the node has already may help to reach it.
vast(Node, Concept, Family) :-
    large(Concept, Role, _), holds(Node, alone, Concept), family(Role, Family), modal(Role), explicit(Node, Role).
{ helps(Node, Concept, Other) } :- vast(Node, Concept, Family), family(Role, Family), linked(Node, Role, Other).
holds(Node, Other, Role) :- helps(Node, Concept, Other), large(Concept, Role, _).
holds(Other, alone, Filler) :- helps(_Node, Concept, Other), large(Concept, _, Filler).
holds(Node, beyond, Role) :- vast(Node, Concept, _Family), large(Concept, Role, _).
:- helps(Node, Concept, One), helps(Node, Concept, Other), same(One, Other).
counts(Node, Concept, Other) :- helps(Node, Concept, Other).

% The node owes what is left of that number and of each limit, and its value restrictions.
shares(Node, Concept) :- vast(Node, Concept, _Family).
shares(Node, Concept) :-
    vast(Node, _Large, Family), family(Role, Family), restricts(Concept, Role), not existential(Concept, Role),
    holds(Node, alone, Concept).
taken(Node, Concept, 0) :- shares(Node, Concept).
taken(Node, Concept, K) :- shares(Node, Concept), rank(Node, Concept, _Other, K), bound(Concept, Number), K <= Number.
owes(Node, K, Concept) :- taken(Node, Concept, K), not taken(Node, Concept, K + 1).

gap(crowd(Node, Family)) :- large(Concept, Role, _), holds(Node, alone, Concept), family(Role, Family), not modal(Role).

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
    rank(Node, Concept, One, K), counts(Node, Concept, Other), One < Other, bound(Concept, Number), K <= Number.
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
