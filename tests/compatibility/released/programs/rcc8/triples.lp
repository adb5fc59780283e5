% A network in any calculus, by its composition table on all triples.
%
% Input:  base/1, converse/2, identity/1, composition/3
%         region(X), relates(X, Y, Label), member(Label, Relation)
% Output: scenario(X, Y, Relation), one answer set for each scenario.

#defined region/1. #defined relates/3. #defined member/2.

{ scenario(X, Y, Relation) : base(Relation) } = 1 :- region(X), region(Y), X < Y.
scenario(Y, X, Converse) :- scenario(X, Y, Relation), converse(Relation, Converse).
scenario(X, X, Relation) :- region(X), identity(Relation).

:- relates(X, Y, Label), scenario(X, Y, Relation), not member(Label, Relation).
:- scenario(X, Y, First), scenario(Y, Z, Second), X < Y, Y < Z,
   not scenario(X, Z, Third) : composition(First, Second, Third).
