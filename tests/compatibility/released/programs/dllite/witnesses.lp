% The ways in which a connected set of a query's variables can be unnamed individuals, all promised by one named
% individual (tree witnesses, after Kikot, Kontchakov and Zakharyaschev). Needs saturation.lp.
%
% Input:  blank(Variable), depth(Depth)       the variables that may be unnamed; 1 to their number
%         link(Source, Role, Target)          a role atom, between any terms
%         needs(Variable, Atom), option(Atom, Concept)    the variable has one of these concepts
%         valued(Variable)                    a test reads one of its values
% Output: one answer set for each witness: unnamed(Variable); first(Step), the step from the named individual;
%         route(Variable, Depth, Step), the steps that lead to a valued variable.

#defined blank/1. #defined depth/1. #defined link/3. #defined needs/2. #defined option/2. #defined valued/1.

edge(Source, Role, Target; Target, -Role, Source) :- link(Source, Role, Target).

% An unnamed individual is the path of steps that leads to it.
1 { unnamed(Variable) : blank(Variable) }.
1 { path(Variable, 1, Step) : step(Step, _, _), not empty(Step) } 1 :- unnamed(Variable).
{ path(Variable, Depth, Next) : follows(Step, Next) } 1 :- path(Variable, Depth - 1, Step), depth(Depth).
reaches(Variable, Depth) :- path(Variable, Depth, _).
level(Variable, Depth) :- reaches(Variable, Depth), not reaches(Variable, Depth + 1).
last(Variable, Step) :- level(Variable, Depth), path(Variable, Depth, Step).

% The variables hang together, and one of them is at the top.
joined(Variable) :- unnamed(Variable), not unnamed(Other) : blank(Other), Other < Variable.
joined(Target) :- joined(Source), edge(Source, _, Target), unnamed(Target).
:- unnamed(Variable), not joined(Variable).
:- not level(_, 1).

% A concept atom holds by what the last step brings.
met(Variable, Atom) :- needs(Variable, Atom), option(Atom, Concept), last(Variable, Step), born(Step, Concept).
:- unnamed(Variable), needs(Variable, Atom), not met(Variable, Atom).

% A role atom holds only between a parent and its child, by the child's last step. A named parent is the root.
entered(Child, Role) :- last(Child, Step), step(Step, Own, _), role_below(Own, Role), edge(_, Role, Child).
child(Child, Parent) :- edge(Parent, _, Child), level(Child, Depth), level(Parent, Depth - 1).
child(Child, Parent) :- edge(Parent, _, Child), level(Child, 1), not unnamed(Parent).
:- edge(Source, _, Target), unnamed(Target), not child(Source, Target), not child(Target, Source).
:- edge(Parent, Role, Child), child(Child, Parent), not entered(Child, Role).
:- child(Child, Parent), path(Parent, Depth, Step), not path(Child, Depth, Step).

first(Step) :- path(_, 1, Step).
route(Variable, Depth, Step) :- valued(Variable), path(Variable, Depth, Step).

#show unnamed/1. #show first/1. #show route/3.
