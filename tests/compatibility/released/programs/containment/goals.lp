% The schema rules and the goal rules. A successor that the schema promises is made only where a goal looks for one,
% so a cyclic schema does no harm. Needs facts.lp.
%
% Input:  includes(Concept, Above), only(Concept, Role, Filler), typed(Role, Domain), for a role or its inverse
%         needs(Concept, Role, Filler)      a necessary role or feature
%         valued(Concept)                   it says that a feature has a value
%         wanted(Node, Concept)             the view, at each node that it is asked of
%         spare(Levels)                     so many levels of successors are made whether or not a goal wants them
% Output: is(Node, Concept) and link(Node, Role, Other) on the kept nodes and new ones; present/1, goal/2, made/3.

#defined includes/2. #defined only/3. #defined typed/2. #defined needs/3. #defined valued/1. #defined wanted/2.
#defined spare/1.

present(Node) :- kept(Node).
is(Node, 0) :- present(Node).
is(Node, Concept) :- kept(Node), fact(Node, Concept), atomic(Concept).
link(Node, Role, Other) :- edge(Node, Role, Other), kept(Node), kept(Other).
is(Node, Concept) :- by(is(Node, Concept), _Rule, _Premises).

% S1: a concept gives those above it. S6: among them is that a necessary feature has a value.
by(is(Node, Above), "S1", fact(Node, Concept)) :- is(Node, Concept), includes(Concept, Above), not valued(Above).
by(is(Node, Above), "S6", fact(Node, Concept)) :- is(Node, Concept), includes(Concept, Above), valued(Above).

% S2: a concept types its successors. So does a necessary feature, since there is just one.
by(is(Other, Filler), "S2", (fact(Node, Concept), edge(Node, Role, Other))) :-
    is(Node, Concept), only(Concept, Role, Filler), link(Node, Role, Other).
by(is(Other, Filler), "S6", (fact(Node, Concept), edge(Node, Role, Other))) :-
    is(Node, Concept), needs(Concept, Role, Filler), functional(Role), link(Node, Role, Other).

% S3: a role types its ends, whether its successor has been made or not.
by(is(Node, Domain), "S3", edge(Node, Role, Other)) :- link(Node, Role, Other), typed(Role, Domain).
by(is(Node, Domain), "S3", fact(Node, Concept)) :- is(Node, Concept), needs(Concept, Role, _), typed(Role, Domain).

% S4 and S5: a necessary role or feature gives a successor. It gets the schema's types, and never the goal's.
sought(Node, Role) :- goal(Node, Concept), some(Concept, Role, _).
sought(Node, Role) :- level(Node, Level), spare(Levels), Level < Levels, needs(_, Role, _).
made(Node, Role, (Node, Role, Filler)) :- sought(Node, Role), is(Node, Concept), needs(Concept, Role, Filler), not functional(Role).
made(Node, Role, (Node, Role, 0)) :-
    sought(Node, Role), is(Node, Concept), needs(Concept, Role, _), functional(Role), not edge(Node, Role, _).
by((link(Node, Role, New); is(New, Filler)), "S4", fact(Node, Concept)) :-
    made(Node, Role, New), New = (_, _, Filler), is(Node, Concept), needs(Concept, Role, Filler), not functional(Role).
by(link(Node, Role, New), "S5", fact(Node, Concept)) :-
    made(Node, Role, New), is(Node, Concept), needs(Concept, Role, _), functional(Role).
present(New) :- made(_Node, _Role, New).
link(Node, Role, New; New, -Role, Node) :- made(Node, Role, New).
level(Node, 0) :- kept(Node).
level(New, Level + 1) :- made(Node, _Role, New), level(Node, Level).

goal(Node, Concept) :- wanted(Node, Concept), kept(Node).
goal(Kept, Concept) :- wanted(Node, Concept), into(Node, Kept), kept(Kept).
goal(Node, Concept) :- by(goal(Node, Concept), _Rule, _Premises).

% G1: the parts of a conjunction are goals. G2: so is the filler of `some`, at every successor.
by(goal(Node, Part), "G1", goal(Node, Concept)) :- goal(Node, Concept), part(Concept, Part).
by(goal(Other, Filler), "G2", goal(Node, Concept)) :- goal(Node, Concept), some(Concept, Role, Filler), link(Node, Role, Other).

% G3: a predicate or Θ wants its chains. G4: Θ wants its filler of any node that may be the partner.
by(goal(Node, Path), "G3", goal(Node, Concept)) :- goal(Node, Concept), reads(Concept, _, this, Path).
by(goal(Owner, Path), "G3", goal(Node, Concept)) :- goal(Node, Concept), reads(Concept, _, at(Owner), Path).
searching(Concept) :- goal(_Node, Concept), theta(Concept, _).
near_enough(Node) :- level(Node, Level), spare(Levels), Level <= Levels.
by(goal(Other, Filler), "G4", 0) :- searching(Concept), theta(Concept, Filler), near_enough(Other).
by(goal(Other, Path), "G4", 0) :- searching(Concept), reads(Concept, _, that, Path), near_enough(Other).
