% A literal is its value, so different literal nodes have different values. Needs identity.lp or finite.lp.
%
% Input:  literal(Concept)              it holds of the literal nodes
%         disagrees(Feature, Test)      the test says that two nodes have different values for the feature
%         literals(shared)              from scarcity.lp: any two literal nodes are compared, not only counted ones
% Output: holds/3, same/2

#defined literal/1. #defined disagrees/2. #defined literals/1. #defined differ/2. #defined earlier/2.
#defined witness/4.

#program search.

% Witnesses differ if a number asks for both, and the elements of a small model always do.
distinct(One, Other) :- differ(One, Other).
distinct(One, Other) :- earlier(One, Other).

% Any other two are merged, or else they differ.
literal_witness(Node) :- literals(shared), literal(Concept), witness(_, _, _, Node), holds(Node, alone, Concept).
{ same(One, Other) } :- literal_witness(One), literal_witness(Other), One < Other.
distinct(One, Other) :- literal_witness(One), literal_witness(Other), One < Other, not same(One, Other).

holds(One, Other, Test) :-
    distinct(One, Other), literal(Concept), holds(One, alone, Concept), holds(Other, alone, Concept),
    disagrees(Feature, Test), holds(One, alone, Feature), holds(Other, alone, Feature).
