% The Boolean core of the ALCRP tableau.
%
% holds(Node, Partner, Concept) says that a concept is true of a node (Partner = alone) or of a pair of nodes.
% A role is a concept of pairs. Concepts are numbers, in negation normal form.
%
% All tableau files are grounded in three steps: `propagate` on the facts alone, then `settle`, which notes what
% the facts have already achieved, then `propagate` and `search` together.
%
% A `gap` is an open refinement: work that a model has left undone. No model at all is a refutation; a model without
% gaps describes an interpretation. A `probe` is an assumption, and switching one off must never lose such a model.
% So `not` may stand only before inputs, settled atoms, and atoms that the rule's own body allows to be chosen.
%
% Unused variables in derived atoms have names such as _Partner: for a bare _, gringo would copy the whole predicate.
%
% Input:  told(Node, Partner, Concept), asserts(Probe, Node, Partner, Concept), probe(Probe)
%         conjunct(Concept, Part), option(Concept, Part), opposite(Concept, Negation), implies(Concept, Consequence)
%         move(Concept, Where, Inner), opaque(Concept)
%         check(Concept), tests_own(Check, Feature); evaluated(Node, Check) from joins.lp
% Output: on(Probe), gap(Gap), owes(Node, Partner, Concept), holds/3, met/3.

#const alone = 0.
#const top = 0.
#const bottom = 1.

#defined told/3. #defined asserts/4. #defined probe/1. #defined conjunct/2. #defined option/2. #defined opposite/2.
#defined implies/2. #defined move/3. #defined opaque/1. #defined check/1. #defined tests_own/2.
#defined evaluated/2.

#show on/1.
#show gap/1.
#show owes/3.

#program base.

holds(Node, Partner, Concept) :- told(Node, Partner, Concept).
disjunction(Concept) :- option(Concept, _).
optional(Part) :- option(_, Part).

#program propagate.

holds(Node, Partner, Part) :- holds(Node, Partner, Concept), conjunct(Concept, Part).

% An axiom unfolds where its trigger holds. `top` holds of the nodes that exist, so it triggers the general ones.
holds(Node, Partner, Consequence) :- holds(Node, Partner, Concept), implies(Concept, Consequence).

% Moves carry a bracket to the pair of nodes that own its values.
holds(Node, Other, Inner) :- holds(Node, _Partner, Concept), move(Concept, beside(Other), Inner).
holds(Other, alone, Inner) :- holds(_Node, _Partner, Concept), move(Concept, to(Other), Inner).
holds(Node, Node, Inner) :- holds(Node, _Partner, Concept), move(Concept, twice, Inner).
holds(Partner, Node, Inner) :- holds(Node, Partner, Concept), move(Concept, swap, Inner).

% A test on more than two nodes visits each in turn. Its partner keeps where it started and whom it has met.
holds(Node, path(Node, Partner, 0), Inner) :- holds(Node, Partner, Concept), move(Concept, start, Inner).
holds(Node, path(This, That, (Node, Met)), Inner) :- holds(Node, path(This, That, Met), Concept), move(Concept, keep, Inner).
holds(This, path(This, That, Met), Inner) :- holds(_Node, path(This, That, Met), Concept), move(Concept, this, Inner).
holds(That, path(This, That, Met), Inner) :- holds(_Node, path(This, That, Met), Concept), move(Concept, that, Inner).
holds(Other, Path, Inner) :- holds(_Node, Path, Concept), move(Concept, visit(Other), Inner).

#program settle.

% The facts meet a disjunction, or rule out one of its options.
met(Node, Partner, Concept) :- holds(Node, Partner, Part), option(Concept, Part).
excluded(Node, Partner, Part) :- optional(Part), opposite(Part, Negation), holds(Node, Partner, Negation).

#program search.

% An assumption is a set of assertions that the caller switches on or off.
{ on(Probe) } :- probe(Probe).
holds(Node, Partner, Concept) :- on(Probe), asserts(Probe, Node, Partner, Concept).

% A disjunction needs one of its options.
{ holds(Node, Partner, Part) } :-
    holds(Node, Partner, Concept), option(Concept, Part),
    not met(Node, Partner, Concept), not excluded(Node, Partner, Part).
:- holds(Node, Partner, Concept), disjunction(Concept), not met(Node, Partner, Concept),
   not holds(Node, Partner, Part) : option(Concept, Part), not excluded(Node, Partner, Part).

% Clashes.
:- holds(_Node, _Partner, bottom).
:- opposite(Concept, Negation), Concept < Negation, holds(Node, Partner, Concept), holds(Node, Partner, Negation).

% A test on values is a theory atom. The caller puts those of a model to their concrete domain, and forbids clashes.
% A value that the node does not have needs no solver.
owes(Node, Partner, Concept) :-
    check(Concept), holds(Node, Partner, Concept), not evaluated(Node, Concept),
    holds(Node, alone, Feature) : tests_own(Concept, Feature), Partner = alone.

% A construct without rules can take part in a refutation, but never in a model.
gap(opaque(Node, Partner, Concept)) :- opaque(Concept), holds(Node, Partner, Concept).
