% The role hierarchy: what follows from inclusions between roles, transitivity and inverses. It is grounded once for a
% terminology. The tableau, the program for one node and the procedure for fixpoints all take their roles from it.
%
% Input:  role(Role), inclusion(Lower, Upper), declared_transitive(Role)
%         inverse(Role, Inverse)         in both directions, for every role, unless the caller has no inverses
%         domain(Role, Concept), range(Role, Concept)
% Output: above(Lower, Upper)            every pair in Lower is in Upper
%         transitive(Role)
%         composite(Role)                a path of several edges can put a pair in it
%         travels(Role, Along)           a successor by Along inherits `Role only C` as `Along only C`
%         inverse_domain(Role, Concept), inverse_range(Role, Concept)    what the role has from its inverse

#defined role/1. #defined inclusion/2. #defined declared_transitive/1. #defined inverse/2. #defined domain/2.
#defined range/2.

#show above/2. #show transitive/1. #show composite/1. #show travels/2. #show inverse_domain/2. #show inverse_range/2.

above(Role, Role) :- role(Role).

% A role is below whatever includes a role above it.
above(Lower, Upper) :- above(Lower, Middle), inclusion(Middle, Upper).

% An inclusion holds between the inverses too.
inclusion(LowerInverse, UpperInverse) :-
    inclusion(Lower, Upper), inverse(Lower, LowerInverse), inverse(Upper, UpperInverse).

% A role is transitive if it is declared so.
transitive(Role) :- declared_transitive(Role).

% The inverse of a transitive role is transitive.
transitive(Inverse) :- transitive(Role), inverse(Role, Inverse).

% A value restriction travels along each transitive role below its own.
travels(Role, Along) :- transitive(Along), above(Along, Role).

% A role above a transitive one has more successors than a node can see, so one node cannot count them.
composite(Role) :- transitive(Lower), above(Lower, Role).

% A role's range is its inverse's domain, and the reverse. Witnesses find that out edge by edge; one node must be told.
inverse_domain(Inverse, Concept) :- above(Role, Upper), range(Upper, Concept), inverse(Role, Inverse).
inverse_range(Inverse, Concept) :- above(Role, Upper), domain(Upper, Concept), inverse(Role, Inverse).
