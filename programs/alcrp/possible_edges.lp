% An upper bound on the role assertions that can be entailed. Patterns are joined on it instead of on all pairs.
%
% It rests on the forest model property. In a forest model each unnamed individual lies in a tree below a named one,
% its root. An edge between named individuals is needed only if some concept asks for it, if a role axiom derives it,
% or if a limit forces an unnamed successor to be a named neighbour. An unnamed individual is represented by its root.
%
% Roles are numbers, and -Role is the inverse of Role.
%
% Input:  node(Node), alias(Node)         an alias may be the same individual as another node
%         stated(Node, Other, Role)       an assertion may ask for this edge
%         towards(Other, Role)            any individual, named or not, may be asked for an edge to Other
%         loop(Role)                      any individual may be asked for an edge to itself
%         in_tree(Role)                   an existential restriction may ask for an edge to an unnamed successor
%         limited(Role)                   it is a feature, or stands under `max`
%         included(Lower, Upper), chain(First, Next, Role), where a transitive role is a chain of itself
% Output: possible(Node, Other, Role), the bound. It holds unless one of these two does:
%         fails(1)    named individuals may merge, so it is only known that edges stay within connected components
%         fails(2)    an unnamed individual may merge with a named one anywhere, so nothing is known

#defined node/1. #defined alias/1. #defined stated/3. #defined towards/2. #defined loop/1. #defined in_tree/1.
#defined limited/1. #defined included/2. #defined chain/3.

#show possible/3.
#show fails/1.

below(Lower, Upper; -Lower, -Upper) :- included(Lower, Upper).
composes(First, Next, Role; -Next, -First, -Role) :- chain(First, Next, Role).

% Edges that concepts ask for. The node `unnamed` records that an edge may have an unnamed end.
edge(X, Y, Role) :- stated(X, Y, Role).
edge(X, Y, Role) :- towards(Y, Role), node(X).
edge(unnamed, Y, Role) :- towards(Y, Role).
edge(X, X, Role) :- loop(Role), node(X).

% Edges that role axioms derive.
edge(Y, X, -Role) :- edge(X, Y, Role).
edge(X, Y, Upper) :- edge(X, Y, Lower), below(Lower, Upper).
edge(X, Z, Role) :- chain(First, Next, Role), edge(X, Y, First), edge(Y, Z, Next).

% A chain may take some of its steps within a tree. If it takes all of them there, it may return to the root.
in_tree(-Role) :- in_tree(Role).
in_tree(Upper) :- in_tree(Lower), below(Lower, Upper).
edge(X, Y, Role) :- composes(First, Next, Role), in_tree(First), edge(X, Y, Next).
loop(Role) :- composes(First, Next, Role), in_tree(First), in_tree(Next).

% Under a limit, a named neighbour may have to serve as the successor that a role below the limited one asks for.
may_serve(X, Y, Role) :- limited(Role), edge(X, Y, Role).
may_serve(X, Y, Lower) :- may_serve(X, Y, Upper), below(Lower, Upper).
edge(X, Y, Role) :- may_serve(X, Y, Role), in_tree(Role).

possible(X, Y, Role) :- edge(X, Y, Role), Role > 0, node(X), node(Y).

% A limit may merge two named neighbours. On a role that a chain implies, it may merge individuals that are far apart.
has_alias(X, Role) :- limited(Role), edge(X, Y, Role), alias(Y).
fails(1) :- has_alias(X, Role), #count { Y : edge(X, Y, Role) } > 1.
composite(Role) :- composes(_, _, Role).
composite(Upper) :- composite(Lower), below(Lower, Upper).
fails(1) :- limited(Role), composite(Role).

fails(2) :- limited(Role), edge(X, unnamed, Role), node(X).
fails(2) :- fails(1), towards(_, _).
