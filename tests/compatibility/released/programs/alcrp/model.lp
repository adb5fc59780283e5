% Reads an interpretation off a model of the tableau. Needs all the other files of this folder.
% Input:  visible(Concept) for the concept names, plain roles and features to report.
% Output: has(holds(Node, Partner, Concept)), has(same(Node, Other)),
%         has(stands(Node, Left, Relation, Other, Right)) for the regions that are not dc and not both on the map.

#defined visible/1.

#program search.

has(holds(Node, Partner, Concept)) :- visible(Concept), holds(Node, Partner, Concept).
has(same(Node, Other)) :- same(Node, Other), Node < Other.

at_least_as(X, Y, Relation) :-
    within_reach(X, Y), base(Relation),
    tie(X, Y, Tie) : signature(Relation, Tie, forward); tie(Y, X, Tie) : signature(Relation, Tie, backward).
has(stands(Node, Left, Relation, Other, Right)) :-
    at_least_as(X, Y, Relation), X < Y, value(Node, Left, X), value(Other, Right, Y),
    not at_least_as(X, Y, Higher) : under(Relation, Higher).
