% The pairs of a defined role below a transitive one. Restrictions follow them one step at a time, so the transitive
% closure, which on a map has all pairs, is never made. Needs roles.lp.
%
% Input:  steps(Step, Way, Role)    each edge of the role Step is one of Role, read forward or backward
%         elsewhere(Marker)         of a pair: the two are different individuals
%         explicit                  a model must show all edges
% Output: linked/3, holds/3

#defined steps/3. #defined elsewhere/1. #defined explicit/0.

#program propagate.

step(Node, Role, Other) :- steps(Step, forward, Role), holds(Node, Other, Step).
step(Other, Role, Node) :- steps(Step, backward, Role), holds(Node, Other, Step).
linked(Node, Role, Other) :- step(Node, Role, Other).
holds(Node, Other, Role) :- step(Node, Role, Other), explicit.

#program search.

:- elsewhere(Marker), holds(Node, Node, Marker).
