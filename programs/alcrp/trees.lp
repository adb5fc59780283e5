% For which concepts a model from the one-node program is a real one. Needs fragments.lp.
%
% That program builds a tree of new nodes, from the root down. Set beside any model of the facts, the tree is part
% of a model if all its concepts are tree-safe. One that is not is `tangled`: it needs a named individual to change, or
% a node to hear from its children. Inverses that only declare domains, ranges and limits do neither, and nor do most
% edges to an individual.
%
% Input:  what fragments.lp reads, and
%         apart          the facts have a model in which the individuals that concepts name as successors all differ
% Output: tangled(Concept)

#defined apart/0. #defined opposite/2.

% The roles that an edge in Role puts on the same pair and on the reversed pair, and those that one node can see.
% Between plain roles, `implies` is the whole closure that hierarchy.lp has found.
mirror(Role, Other) :- inverse(Role, Other).
mirror(Role, Other) :- inverse(Other, Role).
above(Lower, Upper) :- implies(Lower, Upper), plain(Lower), plain(Upper).
seen(Role, Role) :- plain(Role).
seen(Role, Upper) :- above(Role, Upper).

ahead(Role, Role) :- used(Concept), asks(Concept, Role, _), plain(Role).
ahead(Role, Upper) :- ahead(Role, Lower), above(Lower, Upper).
ahead(Role, Other) :- behind(Role, One), mirror(One, Other).
behind(Role, Upper) :- behind(Role, Lower), above(Lower, Upper).
behind(Role, Other) :- ahead(Role, One), mirror(One, Other).
downward(Other) :- ahead(_, Other).
upward(Other) :- behind(_, Other).

% What an edge in the role gives to the parent, and to the child.
triggers(Role, Concept) :- implies(Role, Move), plain(Role), move(Move, beside(alone), Concept).
domain(Role, Concept) :- seen(Role, Upper), triggers(Upper, Concept).
range(Role, Filler) :- domain(Role, Concept), only(Concept, Upper, Filler), seen(Role, Upper).

% A limit on a role that leads only upwards holds, since a node has one parent. A value restriction on such a role
% holds if every parent has the filler anyway.
looks_up(Concept) :- limits(Concept, Role, _), upward(Role).
tangled(Concept) :- limits(Concept, Role, _), upward(Role), downward(Role).
tangled(Role) :- functional(Role), upward(Role), downward(Role).
tangled(Concept) :- only(Concept, Back, Filler), behind(Role, Back), not domain(Role, Filler), not only(Filler, Back, Filler).
tangled(Role) :- behind(Role, Back), triggers(Back, Concept), not looks_up(Concept), not range(Role, Concept).
tangled(Role) :- behind(Role, Back), implies(Back, Other), not plain(Other), not move(Other, _, _).
tangled(Role) :- ahead(Role, Other), not seen(Role, Other).

% An edge to a named individual is harmless if nothing looks along it.
watches(Role) :- used(Concept), limits(Concept, Role, _).
watches(Role) :- functional(Role).
watches(Role) :- transitive(Role).
watches(Role) :- mirror(Role, _).
points(Concept, Role) :- move(Concept, beside(Other), Role), Other != alone, plain(Role).
tangled(Concept) :- points(Concept, Role), seen(Role, Upper), watches(Upper).
tangled(Concept) :- points(Concept, _), not apart.

% A new node is no named individual, and has no edge to one unless it says so.
denies(Concept) :- opposite(Concept, Nominal), nominal(Nominal, _).
denies(Concept) :- move(Concept, beside(Other), Negation), Other != alone, opposite(Negation, Role), plain(Role).

turns(Concept) :- move(Concept, swap, Role), plain(Role).
tangled(Concept) :- move(Concept, Where, _), Where != beside(alone), not points(Concept, _), not turns(Concept), not denies(Concept).
tangled(Concept) :- intricate(Concept), not denies(Concept).
tangled(Concept) :- nominal(Concept, _).
tangled(Concept) :- regional(Concept).
tangled(Concept) :- opaque(Concept).
tangled(Concept) :- restricts(Concept, Role), not plain(Role).
tangled(Concept) :- leads(Concept, Next), tangled(Next), not denies(Concept).

% A value restriction on a defined role can reach the new nodes from outside.
tangled(top) :- only(_, Role, _), eager(Role, _).
