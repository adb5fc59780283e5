% Lets many queries share the rules of a concept that spreads along a role without end. Needs roles.lp.
%
% Each query gets a component with all the rules that it enables. For reachability those cover the map, once for each
% individual. If any individual may hold the concept of its own accord, they belong to the facts instead, and all queries
% are put to one solver. A concept that is free to choose changes no answer.
%
% Input:  many_queries, fixpoint/2, steps/3, and the concept table
% Output: holds/3

#defined many_queries/0. #defined fixpoint/2. #defined steps/3. #defined needs/4.

#program base.

queried(Concept) :- many_queries, asserts(_Probe, _Node, alone, Concept).
queried(Part) :- queried(Concept), conjunct(Concept, Part).
queried(Part) :- queried(Concept), option(Concept, Part).
queried(Part) :- queried(Concept), implies(Concept, Part).
queried(Filler) :- queried(Concept), only(Concept, _, Filler).
queried(Filler) :- queried(Concept), some(Concept, _, Filler).
queried(Filler) :- queried(Concept), needs(Concept, _, _, Filler).

spreading(Concept) :- queried(Concept), fixpoint(Concept, _).
spreading(Concept) :- queried(Concept), only(Concept, Role, Concept), steps(_, _, Role).

#program search.

{ holds(Node, alone, Concept) } :- spreading(Concept), told(Node, alone, top).
