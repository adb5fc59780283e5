% The composition rules evaluate the view bottom up. Whether a predicate holds of some values is left to choice. The
% caller forbids the choices that the concrete facts rule out; the view is entailed if no choice makes it fail.
% Needs facts.lp and goals.lp.
%
% Input:  closed                       lead every necessary successor that was not made to one node, `rest`.
%                                      The nodes then form a model of the schema
%         test(Concept, Test), slot(Test, Position, Side, Path), size(Test, Size), route(Path)
%         boxed(Concept, Side, Node), near(Concept, Node, Other)    a Θ fails of boxed nodes unless they are near
% Output: answer(Node); on(Node), to ask that the view fail there; fails(Test, Nodes); member/2, arc/3, composed/2, unfinished.

#defined closed/0. #defined test/2. #defined slot/4. #defined size/2. #defined route/1. #defined boxed/3. #defined near/3.

member(Node, Concept) :- is(Node, Concept).
arc(Node, Role, Other) :- link(Node, Role, Other).

served(Node, Role, Filler) :- made(Node, Role, (_, _, Filler)).
served(Node, Role, Filler) :- needs(_, Role, Filler), functional(Role), link(Node, Role, _Other).
owed(Node, Role, Filler) :- closed, member(Node, Concept), needs(Concept, Role, Filler), not served(Node, Role, Filler).
arc(Node, Role, rest; rest, -Role, Node) :- owed(Node, Role, _Filler).
member(rest, (0; Filler)) :- owed(_Node, _Role, Filler).
member(rest, Above) :- member(rest, Concept), includes(Concept, Above).
member(rest, Filler) :- arc(Node, Role, rest), member(Node, Concept), only(Concept, Role, Filler).
member(rest, Domain) :- arc(rest, Role, _Node), typed(Role, Domain).
unfinished :- member(rest, 0).

% The goals again, now that no more nodes are made.
asked(Node, Concept) :- goal(Node, Concept).
asked(Node, Part) :- asked(Node, Concept), part(Concept, Part).
asked(Other, Filler) :- asked(Node, Concept), some(Concept, Role, Filler), arc(Node, Role, Other).
asked(Node, Path) :- asked(Node, Concept), reads(Concept, _, this, Path).
asked(Owner, Path) :- asked(_Node, Concept), reads(Concept, _, at(Owner), Path).
looking(Concept) :- asked(_Node, Concept), theta(Concept, _).
asked(Other, Filler) :- looking(Concept), theta(Concept, Filler), member(Other, 0).
asked(Other, Path) :- looking(Concept), reads(Concept, _, that, Path), member(Other, 0).

composed(Node, Concept) :- by(composed(Node, Concept), _Rule, _Premises).
composed(Node, Concept) :- asked(Node, Concept), atomic(Concept), member(Node, Concept), Concept != 0.
composed(Node, Concept) :- asked(Node, Concept), nominal(Concept, Node).

% C4: Thing holds. C1: so does a conjunction whose parts hold. C5: and `some`, if a successor has the filler.
by(composed(Node, 0), "C4", 0) :- asked(Node, 0).
by(composed(Node, Concept), "C1", parts(Node, Concept)) :-
    asked(Node, Concept), part(Concept, _), composed(Node, Part) : part(Concept, Part).
by(composed(Node, Concept), "C5", (edge(Node, Role, Other), composed(Other, Filler))) :-
    asked(Node, Concept), some(Concept, Role, Filler), arc(Node, Role, Other), composed(Other, Filler).

% The pairs that a predicate is tried on. Without Θ a node is its own partner.
pair(Node, Concept, Node) :- asked(Node, Concept), test(Concept, _), not theta(Concept, _).
seeks(Node, Concept) :- asked(Node, Concept), theta(Concept, _), member(Node, Path) : reads(Concept, _, this, Path), atomic(Path).
offers(Concept, Other) :- looking(Concept), theta(Concept, Filler), composed(Other, Filler).
pair(Node, Concept, Other) :- near(Concept, Node, Other), seeks(Node, Concept), offers(Concept, Other).
pair(Node, Concept, Other) :- loose(Node, Concept), offers(Concept, Other).
pair(Node, Concept, Other) :- free(Concept, Other), seeks(Node, Concept).
loose(Node, Concept) :- seeks(Node, Concept), not boxed(Concept, this, Node).
free(Concept, Other) :- offers(Concept, Other), not boxed(Concept, that, Other).

% Each chain picks an owner of a value. They are gathered from the last to the first.
ends(Node, Path, Node) :- asked(Node, Path), route(Path), atomic(Path), member(Node, Path).
ends(Node, Path, Owner) :- asked(Node, Path), route(Path), some(Path, Role, Rest), arc(Node, Role, Next), ends(Next, Rest, Owner).
gathered(Node, Other, Test, Size, 0) :- pair(Node, Concept, Other), test(Concept, Test), size(Test, Size).
gathered(Node, Other, Test, Position - 1, (Owner, Later)) :-
    gathered(Node, Other, Test, Position, Later), slot(Test, Position, this, Path), ends(Node, Path, Owner).
gathered(Node, Other, Test, Position - 1, (Owner, Later)) :-
    gathered(Node, Other, Test, Position, Later), slot(Test, Position, that, Path), ends(Other, Path, Owner).
gathered(Node, Other, Test, Position - 1, (Owner, Later)) :-
    gathered(Node, Other, Test, Position, Later), slot(Test, Position, at(Named), Path), ends(Named, Path, Owner).

{ fails(Test, Nodes) } :- gathered(_Node, _Other, Test, 0, Nodes).
by(passed(Node, Other, Test), "C2", holds(Test, Nodes)) :- gathered(Node, Other, Test, 0, Nodes), not fails(Test, Nodes).
passed(Node, Other, Test) :- by(passed(Node, Other, Test), _Rule, _Premises).

% C2: a predicate holds if its tests do. C3: Θ holds if they do with a partner that has the filler.
by(composed(Node, Concept), "C2", tests(Node, Concept, Node)) :-
    pair(Node, Concept, Node), not theta(Concept, _), passed(Node, Node, Test) : test(Concept, Test).
by(composed(Node, Concept), "C3", (tests(Node, Concept, Other), composed(Other, Filler))) :-
    pair(Node, Concept, Other), theta(Concept, Filler), passed(Node, Other, Test) : test(Concept, Test).

answer(Node) :- wanted(Node, Concept), composed(Node, Concept).
answer(Node) :- wanted(Node, Concept), into(Node, Kept), composed(Kept, Concept).
{ on(Node) } :- wanted(Node, _Concept).
:- on(Node), answer(Node).
