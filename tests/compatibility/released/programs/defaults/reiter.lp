% Reiter's extensions, one answer set for each.
%
% Assertions appear only as numbered probes. All that is known about them is their conflicts: the sets of probes
% that the facts contradict. A prerequisite is entailed where its negation is refuted.
%
% Input:  default(Default)
%         needs(Default, Probe)       the negation of one assertion of its prerequisite
%         assumes(Default, Probe)     a justification
%         concludes(Default, Probe)
%         conflict(Conflict, Probe)
%         goal(Goal, Probe)           the negation of one assertion of a question
%         contradictory               look for the inconsistent extension instead
% Output: applied(Default) for the generating defaults, reached(Goal), believed/1, refuted/1.

#defined default/1. #defined needs/2. #defined assumes/2. #defined concludes/2. #defined conflict/2. #defined goal/2.
#defined contradictory/0. #defined yields/2.

tested(Probe) :- needs(_, Probe).
tested(Probe) :- assumes(_, Probe).
tested(Probe) :- yields(_, Probe).
tested(Probe) :- goal(_, Probe).

% A default applies if the extension entails its prerequisite and refutes none of its justifications.
% Stability keeps a default from supporting itself.
applied(Default) :- default(Default), refuted(Probe) : needs(Default, Probe); not refuted(Probe) : assumes(Default, Probe).
believed(Probe) :- applied(Default), concludes(Default, Probe).

% The extension refutes a probe if it believes the rest of a conflict.
refuted(Probe) :- conflict(Conflict, Probe), tested(Probe), believed(Other) : conflict(Conflict, Other), Other != Probe.

% Only defaults without justifications can make an extension inconsistent. It then refutes everything.
inconsistent :- conflict(Conflict, _), believed(Probe) : conflict(Conflict, Probe).
:- inconsistent, not contradictory.
:- contradictory, not inconsistent.
refuted(Probe) :- contradictory, inconsistent, tested(Probe).

reached(Goal) :- goal(Goal, _), refuted(Probe) : goal(Goal, Probe).
