% Clause templates: what an RCC8 network demands of one pair, one label and one triangle. Needs relations.lp.
%
% Each is ground once, for the regions 1 to 3, and then copied onto the pairs and triangles of a network. So they must
% ground to choices of ties and constraints on them. A triangle is copied only where a model has been found to need it.
%
% Input:  one of pair, triangle and forbidden(Relation), in which 1 must not stand to 2
% Output: tie(X, Y, Tie), with X < Y for a symmetric tie.

#defined pair/0. #defined triangle/0. #defined forbidden/1.
#show tie/3.

region(1; 2).
region(3) :- triangle.
kind(Tie) :- signature(_, Tie, _).

% A symmetric tie has one atom for both directions.
stands(X, Y, Tie, X, Y) :- region(X), region(Y), X != Y, kind(Tie), not symmetric(Tie).
stands(X, Y, Tie, X, Y; Y, X, Tie, X, Y) :- region(X), region(Y), X < Y, symmetric(Tie).
{ tie(X, Y, Tie) } :- stands(_, _, Tie, X, Y).

% A tie brings the weaker ones, and nothing is part of its own interior.
:- pair, weakens(Tie, Weaker), tie(X, Y, Tie), stands(X, Y, Weaker, A, B), not tie(A, B, Weaker).
:- pair, tie(X, Y, interior), tie(Y, X, part).

% A label forbids the relations that it lacks.
:- forbidden(dc), not tie(1, 2, connected).
:- forbidden(ec), tie(1, 2, connected), not tie(1, 2, overlaps).
:- forbidden(po), tie(1, 2, overlaps), not tie(1, 2, part), not tie(2, 1, part).
:- forbidden(tpp), tie(1, 2, part), not tie(1, 2, interior), not tie(2, 1, part).
:- forbidden(tppi), tie(2, 1, part), not tie(2, 1, interior), not tie(1, 2, part).
:- forbidden(ntpp), tie(1, 2, interior).
:- forbidden(ntppi), tie(2, 1, interior).
:- forbidden(eq), tie(1, 2, part), tie(2, 1, part).

% Composition.
:- triangle, horn(First, Second, Tie),
   stands(X, Y, First, A, B), tie(A, B, First), tie(Y, Z, Second), stands(X, Z, Tie, C, D), not tie(C, D, Tie).
