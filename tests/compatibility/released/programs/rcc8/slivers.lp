% Finds three known regions whose relations contradict the composition table. Exact geometry has none, but a
% tolerance rounds each pair on its own. Needs relations.lp.
%
% Input:  geometry(X, Y, Relation)  once for each pair that is not dc
% Output: clash((X, Y, Z)): Y is part of Z, and X stands to Y more closely than its relation to Z allows.

#defined geometry/3.

actual(X, Y, Relation) :- geometry(X, Y, Relation).
actual(Y, X, Converse) :- geometry(X, Y, Relation), converse(Relation, Converse).
tie(X, Y, Tie) :- actual(X, Y, Relation), has_tie(Relation, Tie, forward).

clash((X, Y, Z)) :- tie(Y, Z, Second), horn(First, Second, Tie), tie(X, Y, First), X != Z, not tie(X, Z, Tie).
