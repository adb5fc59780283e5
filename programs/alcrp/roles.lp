% Restrictions on roles and features, and the unnamed witnesses that existential ones ask for. Needs concepts.lp and
% successors.lp. What these rules give a successor holds on modal roles too: propagation.lp reads it off them.
%
% Input:  some(Concept, Role, Filler), only(Concept, Role, Filler)
%         plain(Role)                   its pairs are just those that are stated or derived
%         functional(Role), transitive(Role), chain(First, Next, Role)
%         eager(Role, Negation)         a defined role that regions.lp has no sparse rule for
%         joined(Role)                  an eager role that joins.lp takes over
%         witness(Node, Partner, Demand, Witness)    a fresh node allotted to a demand
%         endless                       fragments.lp found no bound on the witnesses
% Output: linked(Node, Role, Successor), and gap(witness(Node, Partner, Demand)) for a demand with no witness.

#defined some/3. #defined only/3. #defined plain/1. #defined functional/1. #defined transitive/1. #defined eager/2.
#defined witness/4. #defined endless/0. #defined chain/3. #defined joined/1.

#program base.

% All existential restrictions on one feature share a single demand, which bears the feature's number.
demands(Concept, Role, Filler) :- some(Concept, Role, Filler), not functional(Role).
demands(Role, Role, top) :- functional(Role).
optional(Filler) :- only(_, Role, Filler), not plain(Role).

% A feature's successor may be a named individual that an assumption offers.
candidate(Node, Role, Successor) :- functional(Role), asserts(_Probe, Node, Successor, Role).

% Where witnesses could go on for ever, an earlier one may stand in, which closes the branch into a finite model.
% At first only one that was made for the same demand does; from the third level on, any.
lineage(Witness, Witness) :- endless, witness(_, _, _, Witness).
lineage(Witness, Earlier) :- witness(Node, _, _, Witness), lineage(Node, Earlier).
deep(Witness) :- endless, witness(_, _, _, First), witness(First, _, _, Second), witness(Second, _, _, Witness).
candidate(Witness, Demand, Earlier) :- lineage(Witness, Earlier), witness(_, _, Demand, Earlier).
candidate(Witness, Demand, Earlier) :- deep(Witness), lineage(Witness, Earlier), demands(Demand, Role, _), not modal(Role).

#program propagate.

linked(Node, Role, Successor) :- plain(Role), holds(Node, Successor, Role), Successor != beyond.
holds(Node, Third, Role) :- transitive(Role), holds(Node, Second, Role), holds(Second, Third, Role).
holds(Node, Third, Role) :- chain(First, Next, Role), holds(Node, Second, First), holds(Second, Third, Next).

% A value restriction reaches every successor, named or not.
holds(Successor, Partner, Filler) :-
    holds(Node, Partner, Concept), only(Concept, Role, Filler), linked(Node, Role, Successor).

% A feature has one successor, so an existential restriction reaches it too.
holds(Successor, Partner, Filler) :-
    holds(Node, Partner, Concept), some(Concept, Role, Filler), functional(Role), linked(Node, Role, Successor).

#program settle.

% A named individual is the witness wherever the facts make it one.
met(Node, Partner, Demand) :-
    demands(Demand, Role, Filler), linked(Node, Role, Successor), holds(Successor, Partner, Filler).

#program search.

wants(Node, Partner, Concept) :- demands(Concept, Role, _), Concept != Role, holds(Node, Partner, Concept),
    not met(Node, Partner, Concept), explicit(Node, Role) : modal(Role).
wants(Node, alone, Role) :- functional(Role), some(Concept, Role, _), holds(Node, _Partner, Concept),
    not met(Node, alone, Role), explicit(Node, Role) : modal(Role).

% A demand is served by a candidate or else by its witness. Without either it is a gap.
{ serves(Node, Partner, Demand, Other) } :- wants(Node, Partner, Demand), candidate(Node, Demand, Other).
unserved(Node, Partner, Demand) :-
    wants(Node, Partner, Demand), not serves(Node, Partner, Demand, Other) : candidate(Node, Demand, Other).
serves(Node, Partner, Demand, Witness) :- unserved(Node, Partner, Demand), witness(Node, Partner, Demand, Witness).
gap(witness(Node, Partner, Demand)) :- unserved(Node, Partner, Demand), not witness(Node, Partner, Demand, _).

holds(Successor, alone, top) :- serves(_Node, _Partner, _Demand, Successor).
holds(Node, Successor, Role) :- serves(Node, _Partner, Demand, Successor), demands(Demand, Role, _).
holds(Successor, Partner, Filler) :- serves(_Node, Partner, Demand, Successor), demands(Demand, _, Filler).

% Unless identity.lp is merging them, different nodes are different individuals.
:- functional(Role), linked(Node, Role, One), linked(Node, Role, Other), One < Other, not merging.

% A value restriction on a defined role faces every node: the pair is not in the role, or the node has the filler.
faces(Node, Other, Negation, Partner, Filler) :-
    eager(Role, Negation), not joined(Role), only(Concept, Role, Filler), holds(Node, Partner, Concept),
    holds(Other, alone, top).
{ holds(Node, Other, Negation) } :- faces(Node, Other, Negation, _Partner, _Filler).
{ holds(Other, Partner, Filler) } :-
    faces(_Node, Other, _Negation, Partner, Filler), Filler != bottom, not excluded(Other, Partner, Filler).
:- faces(Node, Other, Negation, Partner, Filler), not holds(Node, Other, Negation),
   not holds(Other, Partner, Filler) : Filler != bottom, not excluded(Other, Partner, Filler).
