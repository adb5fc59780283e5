% Asks roles.lp what each restriction gives to a successor. Needs roles.lp.
%
% The program for one node makes no successors, so the rules of roles.lp cannot fire in it. Here each restriction is
% put on a parent with one child, and what arrives at the child is what the caller gives to successors from then on.
%
% Input:  some/3, only/3, plain/1 and functional/1, as roles.lp reads them
% Output: gives(Concept, Role, Filler)    a node with the concept gives the filler to a successor by the role

#const alone = 0.
#const top = 0.
#const bottom = 1.

#defined some/3. #defined only/3.

#show gives/3.

#program base.

% The child of a value restriction is any successor.
holds(parent(Concept, Role), alone, Concept) :- only(Concept, Role, _).
holds(parent(Concept, Role), child(Concept, Role), Role) :- only(Concept, Role, _).

% The child of an existential restriction serves its demand, or the one demand of its feature.
holds(parent(Concept, Role), alone, Concept) :- some(Concept, Role, _).
serves(parent(Concept, Role), alone, (Concept; Role), child(Concept, Role)) :- some(Concept, Role, _).

#program search.

gives(Concept, Role, Filler) :- holds(child(Concept, Role), alone, Filler), Filler != top.
