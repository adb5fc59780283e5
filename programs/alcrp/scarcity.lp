% Finds out whether it matters that two literal nodes with one value are one literal. Needs fragments.lp.
%
% Mostly it does not. Where no test narrows the values, each node can take its own. And two nodes with one value can be
% joined afterwards, unless they were counted, or something other than the value tells them apart.
%
% Input:  what fragments.lp reads, and
%         literal_role(Role)       its successors are literals
%         narrow(Concept)          a test that may leave only a few values
%         concept_name(Concept)
% Output: trait(literals(counted))    literals that are counted together must differ in value
%         trait(literals(shared))     any two literals must differ in value, or be merged
%         intricate/1, merging and reaches_afar, for fragments.lp

#defined literal_role/1. #defined narrow/1. #defined concept_name/1. #defined opposite/2.

at_literal(Filler) :- literal_role(Role), asks(Concept, Role, Filler), used(Concept).
at_literal(Filler) :- literal_role(Role), limits(Concept, Role, Filler), used(Concept).
at_literal(Part) :- at_literal(Concept), brings(Concept, Part).

% A test can reach a literal directly, or take its value along to other nodes.
scarce :- at_literal(Concept), narrow(Concept).
scarce :- at_literal(Concept), move(Concept, keep, _).

literals(counted) :- scarce, literal_role(Role), at_least(_, _, Role, _).
intricate(Concept) :- scarce, literal_role(Role), at_least(Concept, _, Role, _).

% A concept name can tell two nodes apart. So can the edges to them: by an inverse, a disjoint role or a formula.
literals(shared) :- scarce, concept_name(Name), at_literal(Name), opposite(Name, Negation), at_literal(Negation).
literals(shared) :-
    narrow(_), literal_role(Role), implies(Role, Other), not plain(Other), not move(Other, beside(alone), _).
intricate(Role) :- literals(shared), literal_role(Role).
merging :- literals(shared).
reaches_afar :- literals(shared).

trait(literals(Need)) :- literals(Need).
