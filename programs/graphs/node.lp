% The ways in which one node of a μALCQ tableau can satisfy some formulas. A trace follows a formula through its parts;
% a tableau is a model if on no endless trace the highest priority that recurs is that of a least fixpoint.
%
% Input:  wanted(Formula), part(Formula, Part), option(Formula, Option), opposite(Literal, Negation)
%         implies(Formula, Consequence)    an axiom
%         final(Formula)                   a literal or a modal formula
%         cycle(Formula, Cycle)            formulas that can lead back to one another
%         priority(Formula, Priority)      of a variable, whose one part is its body. Falsehood is 1
% Output: one answer set for each branch: has(Formula) for the final ones, and trace(Wanted, Modal, Priority), the highest
%         priority on a path between them within a cycle.

#defined wanted/1. #defined part/2. #defined option/2. #defined opposite/2. #defined implies/2. #defined final/1.
#defined cycle/2. #defined priority/2.

holds(Formula) :- wanted(Formula).
holds(Next) :- step(_Formula, Next).
holds(Consequence) :- holds(Formula), implies(Formula, Consequence).
step(Formula, Part) :- holds(Formula), part(Formula, Part).

% On a cycle it matters which option a trace takes. Elsewhere one that holds anyway is best.
1 { step(Formula, Option) : option(Formula, Option) } 1 :- holds(Formula), option(Formula, _), cycle(Formula, _).
holds(Option) : option(Formula, Option) :- holds(Formula), option(Formula, _), not cycle(Formula, _).

:- holds(1).
:- holds(Literal), holds(Negation), opposite(Literal, Negation).

rank(Formula, Priority) :- priority(Formula, Priority).
rank(Formula, 0) :- cycle(Formula, _), not priority(Formula, _).
onward(Formula, Next) :- step(Formula, Next), cycle(Formula, Cycle), cycle(Next, Cycle).
leads(Formula, Formula, Rank) :- wanted(Formula), rank(Formula, Rank).
leads(Start, Next, Highest) :-
    leads(Start, Formula, Before), onward(Formula, Next), rank(Next, Rank), Highest = #max { Before; Rank }.

% A least fixpoint must not be unfolded for ever at this one node.
returns(Variable, Next) :- priority(Variable, Priority), Priority \ 2 = 1, onward(Variable, Next).
returns(Variable, Next) :-
    returns(Variable, Formula), priority(Variable, Priority), rank(Formula, Rank), Rank <= Priority, onward(Formula, Next).
:- returns(Variable, Variable).

has(Formula) :- holds(Formula), final(Formula).
trace(Start, Modal, Priority) :- leads(Start, Modal, Priority), final(Modal).

#show has/1. #show trace/3.
