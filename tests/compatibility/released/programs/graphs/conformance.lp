% Evaluates a system of equations on a graph. With the equations of a schema, this finds the greatest
% constraint-consistent simulation: a node simulates a schema node where that node's formula is true of it.
%
% Whatever has a finite proof is settled here, which on a tree is everything. What is left open lies on cycles of the
% graph, and attractor.lp settles it by the priorities of the fixpoints.
%
% Input:  start(Node, Formula), edge(Node, Class, Target, Times)    so many edges with labels of one class
%         part(Formula, Part), all(Formula), any(Formula)           a variable is `any` of its body
%         at_least(Formula, Number), all_but(Formula, Number)       of the edges fit
%         given(Formula, Class, Filler), otherwise(Formula, Filler) what an edge's target needs in order to fit
% Output: true/2, false/2; open/2, with open_needs(Node, Formula, Weight) and open_input/6.

#defined start/2. #defined edge/4. #defined part/2. #defined all/1. #defined any/1. #defined at_least/2.
#defined all_but/2. #defined given/3. #defined otherwise/2.

% Only the pairs that the root can reach matter.
asked(Node, Formula) :- start(Node, Formula).
asked(Other, Part) :- input(_Node, _Formula, Other, Part, _Class, _Times).
input(Node, Formula, Node, Part, 0, 1) :- asked(Node, Formula), part(Formula, Part).
input(Node, Formula, Target, Filler, Class, Times) :-
    asked(Node, Formula), otherwise(Formula, _), edge(Node, Class, Target, Times), given(Formula, Class, Filler).
input(Node, Formula, Target, Filler, Class, Times) :-
    asked(Node, Formula), otherwise(Formula, Filler), edge(Node, Class, Target, Times), not given(Formula, Class, _).

% A formula is true if enough of its inputs are, and false if more of them are false than it can spare.
degree(Node, Total) :- asked(Node, _), Total = #sum { Times, Class, Target : edge(Node, Class, Target, Times) }.
size(Formula, Total) :- all(Formula), Total = #count { Part : part(Formula, Part) }.
size(Formula, Total) :- any(Formula), Total = #count { Part : part(Formula, Part) }.
quota(Node, Formula, Total, 0) :- asked(Node, Formula), all(Formula), size(Formula, Total).
quota(Node, Formula, 1, Total - 1) :- asked(Node, Formula), any(Formula), size(Formula, Total).
quota(Node, Formula, Number, Total - Number) :- asked(Node, Formula), at_least(Formula, Number), degree(Node, Total).
quota(Node, Formula, Total - Number, Number) :- asked(Node, Formula), all_but(Formula, Number), degree(Node, Total).

true(Node, Formula) :- quota(Node, Formula, Needed, _Spare), Needed <= 0.
false(Node, Formula) :- quota(Node, Formula, _Needed, Spare), Spare < 0.
true(Node, Formula) :- true(Other, Part), input(Node, Formula, Other, Part, _Class, Times), quota(Node, Formula, Needed, _Spare), Times >= Needed.
false(Node, Formula) :- false(Other, Part), input(Node, Formula, Other, Part, _Class, Times), quota(Node, Formula, _Needed, Spare), Times > Spare.
true(Node, Formula) :- quota(Node, Formula, Needed, _Spare), Needed > 1,
    #sum { Times, Other, Part, Class : input(Node, Formula, Other, Part, Class, Times), true(Other, Part) } >= Needed.
false(Node, Formula) :- quota(Node, Formula, _Needed, Spare), Spare > 0,
    #sum { Times, Other, Part, Class : input(Node, Formula, Other, Part, Class, Times), false(Other, Part) } > Spare.

open(Node, Formula) :- asked(Node, Formula), not true(Node, Formula), not false(Node, Formula).
open_input(Node, Formula, Other, Part, Class, Times) :-
    open(Node, Formula), input(Node, Formula, Other, Part, Class, Times), open(Other, Part).
open_needs(Node, Formula, Needed - Met) :- open(Node, Formula), quota(Node, Formula, Needed, _Spare),
    Met = #sum { Times, Other, Part, Class : input(Node, Formula, Other, Part, Class, Times), true(Other, Part) }.
