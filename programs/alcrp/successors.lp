% Restrictions whose unnamed successors are worked out one node at a time. Needs concepts.lp.
%
% Below a modal role the world is a tree that nothing else can see. So the tableau makes no witnesses there: the
% node `owes` its restrictions as theory atoms, and the caller runs this same program on each successor, with that
% successor's concepts as assumptions.
%
% Input:  modal(Role), from fragments.lp; family(Role, Family); functional(Role)
%         some/3, only/3, at_least(Concept, Number, Role, Filler), at_most(Concept, Number, Role, Filler, Negation)
%         watched(Concept)
% Output: owes(Node, Taken, Concept), where so many other successors count for it already; explicit(Node, Role),
%         has(Concept).

#defined modal/1. #defined family/2. #defined functional/1. #defined some/3. #defined only/3. #defined at_least/4.
#defined at_most/5. #defined watched/1.

#show has/1.

#program base.

existential(Concept, Role) :- some(Concept, Role, _).
existential(Concept, Role) :- at_least(Concept, _, Role, _).
restricts(Concept, Role) :- existential(Concept, Role).
restricts(Concept, Role) :- only(Concept, Role, _).
restricts(Concept, Role) :- at_most(Concept, _, Role, _, _).

% Named successors count towards a limit, so a node that may have some needs real witnesses beside them.
limited(Family) :- at_most(_, _, Role, _, _), family(Role, Family).
limited(Family) :- functional(Role), family(Role, Family).
crowded(Node, Family) :- limited(Family), family(Role, Family), told(Node, _Successor, Role).
crowded(Node, Family) :- limited(Family), family(Role, Family), asserts(_Probe, Node, _Successor, Role).
explicit(Node, Role) :- crowded(Node, Family), family(Role, Family).

#program search.

owes(Node, alone, Concept) :-
    holds(Node, alone, Concept), restricts(Concept, Role), modal(Role), not explicit(Node, Role),
    not met(Node, alone, Concept).

% That there is a successor at all triggers the role's axioms, such as its domain.
holds(Node, beyond, Role) :- owes(Node, alone, Concept), existential(Concept, Role).

has(Concept) :- watched(Concept), holds(_Node, alone, Concept).
