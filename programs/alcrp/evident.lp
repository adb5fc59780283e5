% Evaluates concepts bottom-up on the facts. The tableau only takes concepts apart, so without these rules it would
% not see that a stated park with a stated lake is a `Park and hasLake some Thing`. Needs roles.lp.
%
% Input:  evaluate(Concept), the concept table, and needs/4, fixpoint/2, least/1 and cyclic/1 where they are in use
% Output: evident(Node, Concept), which is settled: the facts entail the concept, and each model of them makes it true

#defined evaluate/1. #defined needs/4. #defined fixpoint/2. #defined least/1. #defined cyclic/1. #defined nominal/2.

#program base.

needs_one(Concept, Role, Filler) :- evaluate(Concept), some(Concept, Role, Filler).
needs_one(Concept, Role, Filler) :- evaluate(Concept), needs(Concept, 1, Role, Filler).
follows_from(Concept, Part) :- evaluate(Concept), option(Concept, Part).
follows_from(Concept, Body) :- evaluate(Concept), least(Concept), fixpoint(Concept, Body).

evaluate(Part) :- evaluate(Concept), conjunct(Concept, Part).
evaluate(Part) :- follows_from(_Concept, Part).
evaluate(Filler) :- needs_one(_Concept, _Role, Filler).

% Conjuncts are checked in turn, since the grounder would not reduce a condition on all of them to a fact.
nth_conjunct(Concept, Part, Place) :-
    evaluate(Concept), conjunct(Concept, Part), Place = #count { Other : conjunct(Concept, Other), Other <= Part }.

#program settle.

% That a fact tells a least fixpoint does not make it well-founded.
evident(Node, Concept) :- evaluate(Concept), holds(Node, alone, Concept), not cyclic(Concept).
evident(Node, Concept) :- evaluate(Concept), nominal(Concept, Node).
evident(Node, Concept) :- follows_from(Concept, Part), evident(Node, Part).
evident(Node, Concept) :- needs_one(Concept, Role, Filler), linked(Node, Role, Other), evident(Other, Filler).

evident_up_to(Node, Concept, 1) :- nth_conjunct(Concept, Part, 1), evident(Node, Part).
evident_up_to(Node, Concept, Place + 1) :-
    evident_up_to(Node, Concept, Place), nth_conjunct(Concept, Part, Place + 1), evident(Node, Part).
evident(Node, Concept) :- evident_up_to(Node, Concept, Place), not nth_conjunct(Concept, _, Place + 1).
