% Saves work on concepts that spread along a role without end: fixpoints, and value restrictions on transitive roles.
% Needs roles.lp.
%
% Each query gets a component with all the rules that it enables. For reachability those cover the map, once for each
% individual. So the queries that the facts refute are found in one pass, backwards from the clashes. The others may
% hold of their own accord, which changes no answer, but puts their rules in one component with one solver.
%
% Input:  many_queries, fixpoint/2, steps/3, elsewhere/1, denied_name/2, and the concept table
% Output: holds/3, and a constraint on each probe that is refuted

#defined many_queries/0. #defined fixpoint/2. #defined steps/3. #defined needs/4.
#defined elsewhere/1. #defined denied_name/2.

#program base.

% A concept that holds gives these to its own node.
unfolds_to(Concept, Part) :- conjunct(Concept, Part).
unfolds_to(Concept, Consequence) :- implies(Concept, Consequence).

spreading(Concept) :- fixpoint(Concept, _).
spreading(Concept) :- only(Concept, Role, Concept), steps(_, _, Role).
spreading(Concept) :- spreading(Part), unfolds_to(Concept, Part).
spreading(Concept) :- spreading(Part), option(Concept, Part).
spreading(Concept) :- spreading(Filler), only(Concept, _, Filler).
spreading(Concept) :- spreading(Filler), some(Concept, _, Filler).
spreading(Concept) :- spreading(Filler), needs(Concept, _, _, Filler).

probed(Concept) :- asserts(_Probe, _Node, _Partner, Concept), spreading(Concept).
probed(Part) :- probed(Concept), unfolds_to(Concept, Part).
probed(Part) :- probed(Concept), option(Concept, Part).
probed(Filler) :- probed(Concept), only(Concept, _, Filler).
asked_partner(Partner) :- asserts(_Probe, _Node, Partner, Concept), spreading(Concept), Partner != alone.

nth_option(Concept, Part, Place) :-
    probed(Concept), option(Concept, Part), Place = #count { Other : option(Concept, Other), Other <= Part }.

#program settle.

refuted(Node, Partner, Concept) :- probed(Concept), opposite(Concept, Negation), holds(Node, Partner, Negation).
refuted(Node, alone, Concept) :- probed(Concept), denied_name(Concept, Node).
refuted(Node, Node, Marker) :- elsewhere(Marker), asked_partner(Node).
refuted(Node, Partner, Concept) :- refuted(Node, Partner, Part), unfolds_to(Concept, Part), probed(Concept).

shunned(Successor, Role, Partner, Concept) :- refuted(Successor, Partner, Filler), only(Concept, Role, Filler), probed(Concept).
refuted(Node, Partner, Concept) :- shunned(Successor, Role, Partner, Concept), linked(Node, Role, Successor).

refuted_up_to(Node, Partner, Concept, 1) :- nth_option(Concept, Part, 1), refuted(Node, Partner, Part).
refuted_up_to(Node, Partner, Concept, Place + 1) :-
    refuted_up_to(Node, Partner, Concept, Place), nth_option(Concept, Part, Place + 1), refuted(Node, Partner, Part).
refuted(Node, Partner, Concept) :- refuted_up_to(Node, Partner, Concept, Place), not nth_option(Concept, _, Place + 1).

#program search.

:- on(Probe), asserts(Probe, Node, Partner, Concept), refuted(Node, Partner, Concept).

{ holds(Node, Partner, Concept) } :-
    many_queries, asserts(_Probe, Node, Partner, Concept), spreading(Concept), not refuted(Node, Partner, Concept).
