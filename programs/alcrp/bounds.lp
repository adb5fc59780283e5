% Where concept names and features can come to hold. Needs fragments.lp and requirements.lp.
%
% Take any model, and remove each name and feature from the nodes to which no chain of parts and axioms can carry it.
% What remains is still a model, since concepts are in negation normal form. So nothing is entailed that it lacks.
%
% Input:  what fragments.lp reads; asked(Atom) for the names, features and tests in question
%         scattered(Concept)          it may be asserted of any node or pair. The other roots stay on their own nodes
%         named_only                  what can reach only witnesses does not count
% Output: must_give(Root, Atom), may_give(Root, Atom)    to the node of which the root is asserted
%         unbounded(Atom)             it may reach any node, named or not

#defined asked/1. #defined scattered/1. #defined named_only/0.

#show must_give/2.
#show may_give/2.
#show unbounded/1.

forces(Atom, Atom) :- asked(Atom).
forces(Concept, Atom) :- forces(Part, Atom), conjunct(Concept, Part).
forces(Concept, Atom) :- forces(Consequence, Atom), implies(Concept, Consequence).
must_give(Root, Atom) :- forces(Root, Atom), root(Root).

offers(Atom, Atom) :- asked(Atom).
offers(Concept, Atom) :- offers(Next, Atom), brings(Concept, Next).
may_give(Root, Atom) :- offers(Root, Atom), root(Root).

% A concept leaves its node through a restriction or a move.
anywhere(top).
anywhere(Concept) :- scattered(Concept).
anywhere(Next) :- used(Concept), sends(Concept, Next), not for_witness(Concept).
anywhere(Inner) :- used(Concept), move(Concept, _, Inner).
for_witness(Concept) :- named_only, some(Concept, Role, _), not functional(Role), not merging.
unbounded(Atom) :- anywhere(Concept), offers(Concept, Atom).
