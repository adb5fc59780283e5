% Keeps the extensions that respect an order on defaults: the S-extensions of Baader and Hollunder. Needs reiter.lp.
%
% The extension is rebuilt stage by stage, and a default fires only while no preferred default is active.
%
% Input:  ranks(Default, Group)
%         above(Upper, Lower)         every default of one group is preferred to every default of the other
%         yields(Default, Probe)      the negation of one assertion of a preferred default's conclusion
%         next(Stage, Following)      next(0, 0) alone is enough if the facts entail every preferred prerequisite
%         last(Stage)
%         overrun                     look for an extension that is still growing at the last stage instead
% Output: fired(Default, Stage).

#defined ranks/2. #defined above/2. #defined next/2. #defined last/1. #defined overrun/0.

stage(Stage) :- next(Stage, _).
preferred(Default) :- ranks(Default, Group), above(Group, _).
waits_for(Default, Upper) :- ranks(Default, Lower), above(Upper, Lower).

held(Probe, Stage) :- fired(Default, Stage), concludes(Default, Probe).
denied(Probe, Stage) :-
    conflict(Conflict, Probe), tested(Probe), stage(Stage),
    held(Other, Stage) : conflict(Conflict, Other), Other != Probe.
denied(Probe, Stage) :-
    contradictory, tested(Probe), stage(Stage), conflict(Conflict, _), held(Other, Stage) : conflict(Conflict, Other).
ready(Default, Stage) :- default(Default), stage(Stage), denied(Probe, Stage) : needs(Default, Probe).

% A default is active if it is ready, no justification is refuted, and its conclusion is still new.
idle(Default, Stage) :- preferred(Default), stage(Stage), not ready(Default, Stage).
idle(Default, Stage) :- preferred(Default), assumes(Default, Probe), denied(Probe, Stage).
idle(Default, Stage) :- preferred(Default), stage(Stage), denied(Probe, Stage) : yields(Default, Probe).
quiet(Group, Stage) :- above(Group, _), stage(Stage), idle(Default, Stage) : ranks(Default, Group).

fired(Default, Following) :-
    applied(Default), ready(Default, Stage), next(Stage, Following), quiet(Upper, Stage) : waits_for(Default, Upper).
fired(Default, Following) :- fired(Default, Stage), next(Stage, Following).

:- applied(Default), last(Stage), not fired(Default, Stage), not overrun.

growing :- last(Following), next(Stage, Following), fired(Default, Following), not fired(Default, Stage).
:- overrun, not growing.
