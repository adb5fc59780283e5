% What is known of the measures of geometries that are not stated. Needs shapes.lp.
%
% The tests themselves are theory atoms about real numbers. These rules add the comparisons that follow from how the
% figures lie, as further theory atoms. The caller knows the signs of the measures, and that distance is symmetric.
%
% Input:  gauges(Check, Name, Position)      the check reads the area or the length of an operand
%         spans(Check, First, Second)        it reads the distance between two
%         attracts(Check)                    it may be satisfied only if they meet
% Output: measured(Left, Order, Right), where each side is area(A), length(A), distance(A, B) or zero, and Order is
%         lt, le, eq or about, which is le up to the error of measuring; gap(equal(X, Y)) for two regions whose areas
%         a model needs to be equal.

#defined gauges/3. #defined spans/3. #defined attracts/1.

#show measured/3.

#program base.

member(equal, eq).

#program search.

gauged(Name, A) :-
    argument(Test, Position, A), Test = test(_Node, _Partner, Check), gauges(Check, Name, Position), not fixed(A).

% A part has no more area. Stated figures further along the map add nothing, since their areas are in order anyway.
nested(A, B) :- gauged(area, A), beneath(A, B, _Tie), fixed(B).
nested(A, B) :- gauged(area, B), beneath(A, B, _Tie), fixed(A).
nested(A, B) :- gauged(area, A), over(A, B, _Tie), gauged(area, B), A != B.
measured(area(A), le, area(B)) :- nested(A, B).

% Of two regions it has less, unless they are equal. The network learns of that only once a model needs it.
{ level(X, Y) } :- nested(region(X), region(Y)).
measured(area(region(X)), lt, area(region(Y))) :- nested(region(X), region(Y)), not level(X, Y).
relates(X, Y, equal) :- level(X, Y), opened(equal(X, Y)).
gap(equal(X, Y)) :- level(X, Y), not opened(equal(X, Y)).

measured(length(A), eq, length(B)) :- gauged(length, A), identical(A, B), fixed(B).
measured(length(A), eq, length(B)) :- gauged(length, A), identical(A, B), gauged(length, B), A < B.

% The distance is 0 just where figures meet.
spanned(A, B, Check) :-
    argument(Test, First, A), Test = test(_Node, _Partner, Check), spans(Check, First, Second),
    argument(Test, Second, B), A != B, not fixed(B) : fixed(A).
span(A, B) :- spanned(A, B, _Check).
span(B, A) :- span(A, B).
watched_pair(A, B) :- span(A, B).
measured(distance(A, B), eq, zero) :- span(A, B), A < B, connects(A, B).
{ said(intersects, A, B) } :- spanned(A, B, Check), attracts(Check).
measured(zero, lt, distance(A, B)) :- spanned(A, B, Check), attracts(Check), not said(intersects, A, B).

% Larger figures are no further apart.
widened(A, B, A) :- span(A, B).
widened(A, B, C) :- span(A, B), over(A, C, _Tie).
widened(A, B, C) :- span(A, B), overlay(A, C, part).
widened(region(X), B, region(Y)) :-
    span(region(X), B), actual(X, Y, Relation), has_tie(Relation, part, forward), not tolerant.
measured(distance(C, D), le, distance(A, B)) :- widened(A, B, C), A < B, widened(B, A, D), span(C, D), (C, D) != (A, B).
measured(distance(C, D), le, distance(A, B)) :- around(A, B, C), A < B, around(B, A, D).
around(A, B, A) :- span(A, B), fixed(A).
around(A, B, C) :- span(A, B), not fixed(A), beneath(A, C, _Tie), fixed(C).

inmost(A, B, A, le) :- span(A, B), fixed(A).
inmost(A, B, C, about) :- span(A, B), not fixed(A), beneath(C, A, _Tie), fixed(C).
inmost(A, B, C, le) :- inmost(A, B, C, about), identical(A, C).
measured(distance(A, B), about, distance(C, D)) :- inmost(A, B, C, _One), A < B, inmost(B, A, D, _Other).
measured(distance(A, B), le, distance(C, D)) :- inmost(A, B, C, le), A < B, inmost(B, A, D, le).
