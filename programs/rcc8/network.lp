% Consistency of a sparse RCC8 network. Needs relations.lp.
%
% Ties are derived only along part-of arcs, and a pair with no tie is dc. The least closure is then itself a
% scenario, so pairs that nothing relates never reach the ground program.
%
% Input:  relates(X, Y, Label)      X stands to Y in one of the label's relations
%         member(Label, Relation)
%         known(X)                  X has a geometry
%         geometry(X, Y, Relation)  once for each pair of known regions that is not dc
%         opened(arc(X, Y))         derive along this arc even though it is only one of several cases
% Output: tie(X, Y, Tie), actual(X, Y, Relation), and gap(arc(X, Y)) to ask for a refinement where a model uses an
%         arc that is not open.

#defined relates/3. #defined member/2. #defined known/1. #defined geometry/3. #defined opened/1.

#program base.

actual(X, Y, Relation) :- geometry(X, Y, Relation).
actual(Y, X, Converse) :- geometry(X, Y, Relation), converse(Relation, Converse).
actual(X, X, eq) :- known(X).

label(Label) :- member(Label, _).
between(Lower, Upper) :- under(Lower, Middle), under(Middle, Upper).

% A label falls into cases. Each starts at a relation that cannot be reached from within the label ...
starts(Label, dc) :- member(Label, dc).
starts(Label, Least) :- member(Label, Least), under(Lower, Least), not between(Lower, Least), not member(Label, Lower).
several(Label) :- starts(Label, One), starts(Label, Other), One < Other.

% ... and forbids the first relations above that start which lie outside the label.
outside(Label, Least, Relation) :- starts(Label, Least), under(Least, Relation), not member(Label, Relation).
forbids(Label, Least, Relation) :-
    outside(Label, Least, Relation), not outside(Label, Least, Lower) : under(Lower, Relation).

#program search.

% Two known regions stand as their geometry says, and every region equals itself.
:- relates(X, Y, Label), actual(X, Y, Relation), not member(Label, Relation).
:- relates(X, Y, Label), known(X), known(Y), not actual(X, Y, _), not member(Label, dc).
:- relates(X, X, Label), not member(Label, eq).

% Any other pair is in one of its label's cases.
unsettled(X, Y, Label) :- relates(X, Y, Label), X != Y, not known(X).
unsettled(X, Y, Label) :- relates(X, Y, Label), X != Y, not known(Y).
case(X, Y, Label, Least) :- unsettled(X, Y, Label), starts(Label, Least), not several(Label).
{ case(X, Y, Label, Least) } :- unsettled(X, Y, Label), starts(Label, Least), several(Label).
:- unsettled(X, Y, Label), several(Label), not case(X, Y, Label, Least) : starts(Label, Least).

stated(X, Y, Tie, Label) :- case(X, Y, Label, Least), signature(Least, Tie, forward).
stated(Y, X, Tie, Label) :- case(X, Y, Label, Least), signature(Least, Tie, backward).

:- case(X, Y, Label, Least), forbids(Label, Least, Relation),
   tie(X, Y, Tie) : signature(Relation, Tie, forward);
   tie(Y, X, Tie) : signature(Relation, Tie, backward).

% Arcs that may be many wait until a model needs them. An arc into a known region ends there, so it costs little.
arc(X, Y, Tie) :- stated(X, Y, Tie, Label), not symmetric(Tie), not several(Label).
arc(X, Y, Tie) :- stated(X, Y, Tie, _Label), not symmetric(Tie), known(Y).
arc(X, Y, Tie) :- stated(X, Y, Tie, _Label), not symmetric(Tie), opened(arc(X, Y)).
gap(arc(X, Y)) :- stated(X, Y, Tie, Label), not symmetric(Tie), several(Label), not known(Y), not opened(arc(X, Y)).

tie(X, Y, Tie) :- stated(X, Y, Tie, _Label).
tie(X, Y, Weaker) :- tie(X, Y, Tie), weakens(Tie, Weaker).
tie(Y, X, Tie) :- tie(X, Y, Tie), symmetric(Tie).

% Composition: along an arc, from the map into an arc, and onwards through the map.
tie(X, Z, Tie) :- tie(X, Y, First), arc(Y, Z, Second), horn(First, Second, Tie), X != Z.
tie(X, Z, Tie) :- arc(Y, Z, Second), actual(X, Y, Relation), has_tie(Relation, First, forward), horn(First, Second, Tie).
tie(X, Z, Tie) :-
    tie(X, Y, First), not known(X), actual(Y, Z, Relation), Y != Z,
    signature(Relation, Second, forward), horn(First, Second, Tie).

% Nothing is part of its own interior, and no tie between known regions goes beyond their geometry.
:- tie(X, Y, interior), tie(Y, X, part).
:- tie(X, Y, Tie), actual(X, Y, Relation), not has_tie(Relation, Tie, forward).
:- tie(X, Y, connected), known(X), known(Y), not actual(X, Y, _).
