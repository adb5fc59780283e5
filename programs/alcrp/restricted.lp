% The restrictedness check: is there a bound on the witnesses that the tableau can ask for?
%
% Trouble needs a concept that reaches nodes not yet made and itself asks for one. That is all this program looks
% for, so it accepts every restricted concept of Haarslev, Lutz and Möller, and more.
%
% Input:  root(Concept) for each concept in use, and the concept table as concepts.lp, roles.lp and regions.lp read it.
% Output: unrestricted(Cause), with Cause one of cycle, general, spatial, transitive.

#const top = 0.

#defined root/1. #defined conjunct/2. #defined option/2. #defined move/3. #defined implies/2. #defined some/3.
#defined only/3. #defined plain/1. #defined sparse/2. #defined eager/2. #defined test/4. #defined regional/1.
#defined transitive/1.

% What a concept puts on the same nodes.
brings(Concept, Part) :- conjunct(Concept, Part).
brings(Concept, Part) :- option(Concept, Part).
brings(Concept, Part) :- move(Concept, _, Part).
brings(Concept, Part) :- implies(Concept, Part).
brings(Concept, (Left; Right)) :- test(Concept, Left, _, Right).

% What it puts on successors.
sends(Concept, (Role; Filler; top)) :- some(Concept, Role, Filler).
sends(Concept, Filler) :- only(Concept, _, Filler).
sends(Concept, Negation) :- only(Concept, Role, _), eager(Role, Negation).

leads(Concept, Next) :- brings(Concept, Next).
leads(Concept, Next) :- sends(Concept, Next).

used(top).
used(Concept) :- root(Concept).
used(Next) :- used(Concept), leads(Concept, Next).

creates(Concept) :- some(Concept, _, _).
creates(Concept) :- leads(Concept, Next), creates(Next).

% A concept is bounded if everything it leads to is. What is left lies on a cycle, or leads to one.
bounded(Concept) :- used(Concept), not creates(Concept).
bounded(Concept) :- used(Concept), bounded(Next) : leads(Concept, Next).
unrestricted(general) :- creates(top).
unrestricted(cycle) :- used(Concept), not bounded(Concept), not creates(top).

% An eager role reaches every node, and a transitive one every descendant.
unrestricted(spatial) :- used(Concept), only(Concept, Role, _), eager(Role, _), creates(Concept).
unrestricted(transitive) :- used(Concept), only(Concept, Role, _), plain(Role), transitive(_), creates(Concept).

% A sparse role reaches every node that has a region. So its filler must not make a witness with a region.
pervasive(Filler) :- used(Concept), only(Concept, Role, Filler), sparse(Role, _).
pervasive(Next) :- pervasive(Concept), brings(Concept, Next).
passed_on(Next) :- pervasive(Concept), sends(Concept, Next), not only_sparse(Concept).
passed_on(Next) :- passed_on(Concept), leads(Concept, Next).
only_sparse(Concept) :- only(Concept, Role, _), sparse(Role, _).
unrestricted(spatial) :- passed_on(Concept), regional(Concept), pervasive(Maker), creates(Maker).
