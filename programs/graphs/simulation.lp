% The greatest simulation between two schemas. If it joins their roots, the first is subsumed by the second. Without
% constraints the converse holds too. A Cell is a minterm, a set of labels that no test tells apart. So several
% edges of the second schema may cover one edge of the first.
%
% Input:  roots(Root, Other), edge(Node, Test, Target), admits(Test, Cell)
%         constraint(Node, Constraint)
%         some(Constraint, Test), none(Constraint, Test), single(Constraint, Test)    the local ones
% Output: broken(Node, Other) for the pairs outside the simulation; simulated.

#defined roots/2. #defined edge/3. #defined admits/2. #defined constraint/2. #defined some/2. #defined none/2.
#defined single/2.

allowed(Node, Cell, Target) :- edge(Node, Test, Target), admits(Test, Cell), not banned(Node, Cell).
banned(Node, Cell) :- constraint(Node, Constraint), none(Constraint, Test), admits(Test, Cell).
possible(Node, Cell) :- allowed(Node, Cell, _Target).

pair(Root, Other) :- roots(Root, Other).
pair(Target, Next) :- pair(Node, Other), allowed(Node, Cell, Target), allowed(Other, Cell, Next).

% A constraint is implied by itself, or by a local one that says as much about the labels that can occur.
duty(Node, Constraint) :- pair(Node, Other), constraint(Other, Constraint).
implied(Node, Constraint) :- duty(Node, Constraint), constraint(Node, Constraint).
implied(Node, Constraint) :- duty(Node, Constraint), some(Constraint, Wide), constraint(Node, Own), some(Own, Narrow),
    admits(Wide, Cell) : admits(Narrow, Cell), possible(Node, Cell).
implied(Node, Constraint) :- duty(Node, Constraint), single(Constraint, Narrow), constraint(Node, Own), single(Own, Wide),
    admits(Wide, Cell) : admits(Narrow, Cell), possible(Node, Cell).
limits(Constraint, Test) :- none(Constraint, Test).
limits(Constraint, Test) :- single(Constraint, Test).
implied(Node, Constraint) :- duty(Node, Constraint), limits(Constraint, Test), not possible(Node, Cell) : admits(Test, Cell).

broken(Node, Other) :- pair(Node, Other), constraint(Other, Constraint), not implied(Node, Constraint).
broken(Node, Other) :- pair(Node, Other), allowed(Node, Cell, Target), broken(Target, Next) : allowed(Other, Cell, Next).

simulated :- roots(Root, Other), not broken(Root, Other).
:- not simulated.
