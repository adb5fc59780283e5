% Reiter's extensions of a theory without variables, one answer set for each.
%
% Assertions appear only as numbered assumptions. All that is known about them is their conflicts: the minimal sets of
% assumptions that the facts contradict. An assertion is entailed exactly if its negation is refuted, so prerequisites
% and questions are given by their negations.
%
% Input:  default(Default)
%         needs(Default, Assumption)       the negation of one assertion of its prerequisite
%         assumes(Default, Assumption)     a justification
%         concludes(Default, Assumption)   its conclusion
%         conflict(Conflict, Assumption)   a member of a conflict
%         goal(Goal, Assumption)           the negation of one assertion of a question
%         yields(Default, Assumption)      for priorities.lp
%         contradictory                    look for the inconsistent extension instead
% Output: applied(Default) for the generating defaults, reached(Goal) for the questions that the extension entails,
%         believed(Assumption) for its conclusions, refuted(Assumption) for what it contradicts.

#defined default/1. #defined needs/2. #defined assumes/2. #defined concludes/2. #defined conflict/2. #defined goal/2.
#defined contradictory/0. #defined yields/2.

% The assumptions of which it matters whether they are refuted.
tested(Assumption) :- needs(_, Assumption).
tested(Assumption) :- assumes(_, Assumption).
tested(Assumption) :- yields(_, Assumption).
tested(Assumption) :- goal(_, Assumption).

% A default applies if the extension entails its prerequisite and refutes none of its justifications.
% Stability keeps a default from supporting itself.
applied(Default) :-
    default(Default), refuted(Assumption) : needs(Default, Assumption);
    not refuted(Assumption) : assumes(Default, Assumption).
believed(Assumption) :- applied(Default), concludes(Default, Assumption).

% The extension refutes an assumption if it believes the rest of a conflict.
refuted(Assumption) :-
    conflict(Conflict, Assumption), tested(Assumption),
    believed(Other) : conflict(Conflict, Other), Other != Assumption.

% Only defaults without justifications can make an extension inconsistent. It then refutes everything.
inconsistent :- conflict(Conflict, _), believed(Assumption) : conflict(Conflict, Assumption).
:- inconsistent, not contradictory.
:- contradictory, not inconsistent.
refuted(Assumption) :- contradictory, inconsistent, tested(Assumption).

% The extension entails a question if it refutes the negation of each of its assertions.
reached(Goal) :- goal(Goal, _), refuted(Assumption) : goal(Goal, Assumption).
