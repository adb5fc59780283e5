% Keeps the extensions that respect an order on defaults: the S-extensions of Baader and Hollunder. Needs reiter.lp.
%
% The extension is rebuilt stage by stage, and a default fires only while no preferred default is active.
% The order comes from order.lp, and is given between groups of defaults so that it need not list all pairs.
%
% Input:  ranks(Default, Group)         the default is in the group
%         above(Upper, Lower)           every default of one group is preferred to every default of the other
%         yields(Default, Assumption)   the negation of one assertion of a preferred default's conclusion
%         next(Stage, Following)        next(0, 0) alone is enough if the facts entail every preferred prerequisite
%         last(Stage)
%         overrun                       look for an extension that is still growing at the last stage instead
% Output: fired(Default, Stage), where the stage has the default's conclusion.

#defined ranks/2. #defined above/2. #defined next/2. #defined last/1. #defined overrun/0.

stage(Stage) :- next(Stage, _).
preferred(Default) :- ranks(Default, Group), above(Group, _).
waits_for(Default, Upper) :- ranks(Default, Lower), above(Upper, Lower).

% `held` and `denied` are to a stage what `believed` and `refuted` are to the finished extension.
% A default is ready at a stage that entails its prerequisite.
held(Assumption, Stage) :- fired(Default, Stage), concludes(Default, Assumption).
denied(Assumption, Stage) :-
    conflict(Conflict, Assumption), tested(Assumption), stage(Stage),
    held(Other, Stage) : conflict(Conflict, Other), Other != Assumption.
denied(Assumption, Stage) :-
    contradictory, tested(Assumption), stage(Stage),
    conflict(Conflict, _), held(Other, Stage) : conflict(Conflict, Other).
ready(Default, Stage) :- default(Default), stage(Stage), denied(Assumption, Stage) : needs(Default, Assumption).

% A default is active if it is ready, no justification is refuted, and its conclusion is still new. Otherwise it
% is idle, and a group is quiet if all its defaults are idle.
idle(Default, Stage) :- preferred(Default), stage(Stage), not ready(Default, Stage).
idle(Default, Stage) :- preferred(Default), assumes(Default, Assumption), denied(Assumption, Stage).
idle(Default, Stage) :- preferred(Default), stage(Stage), denied(Assumption, Stage) : yields(Default, Assumption).
quiet(Group, Stage) :- above(Group, _), stage(Stage), idle(Default, Stage) : ranks(Default, Group).

% A generating default fires once it is ready and every group above it is quiet.
fired(Default, Following) :-
    applied(Default), ready(Default, Stage), next(Stage, Following), quiet(Upper, Stage) : waits_for(Default, Upper).
fired(Default, Following) :- fired(Default, Stage), next(Stage, Following).

% The stages must rebuild the whole extension.
:- applied(Default), last(Stage), not fired(Default, Stage), not overrun.

% With `overrun`, an answer set shows that more stages are needed.
growing :- last(Following), next(Stage, Following), fired(Default, Following), not fired(Default, Stage).
:- overrun, not growing.
