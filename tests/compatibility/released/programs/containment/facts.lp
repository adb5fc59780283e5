% The decomposition rules of Bertino, Elmagarmid and Hacid: they turn a query into its prototypical database.
% Every rule of the calculus derives by(Conclusion, Rule, Premises). The inverse of the role R is -R, and Thing is 0.
%
% Input:  node(Node), unique(Node)       named nodes have the lower numbers, and unique ones differ
%         told(Node, Concept), told(Node, Role, Other), functional(Role)
%         atomic(Concept), part(Concept, Part), some(Concept, Role, Filler), nominal(Concept, Node)
%         witness(Concept, Node)         the new variable for one occurrence of `some` or Θ
%         reads(Concept, Rule, Side, Path), theta(Concept, Filler)
%                                        a predicate's paths from `this`, `that` or `at(Node)` to its values
% Output: fact/2, edge/3, into(Node, Lower) for merged nodes, kept/1, clash/2.

#defined node/1. #defined unique/1. #defined told/2. #defined told/3. #defined functional/1. #defined atomic/1.
#defined part/2. #defined some/3. #defined nominal/2. #defined witness/2. #defined reads/4. #defined theta/2.

fact(Node, Concept) :- told(Node, Concept).
edge(Node, Role, Other) :- told(Node, Role, Other).
fact(Node, Concept) :- by(fact(Node, Concept), _Rule, _Premises).
edge(Node, Role, Other) :- by(edge(Node, Role, Other), _Rule, _Premises).

% D1: a conjunction gives its parts.
by(fact(Node, Part), "D1", fact(Node, Concept)) :- fact(Node, Concept), part(Concept, Part).

% D2: `some` gives a successor.
by((edge(Node, Role, New); fact(New, Filler)), "D2", fact(Node, Concept)) :-
    fact(Node, Concept), some(Concept, Role, Filler), witness(Concept, New).

% D3 and D7: a predicate, ordinary or spatial, gives the chains to its values. D4: Θ gives a partner too.
by(fact(Node, Path), Rule, fact(Node, Concept)) :- fact(Node, Concept), reads(Concept, Rule, this, Path).
by(fact(New, Path), Rule, fact(Node, Concept)) :- fact(Node, Concept), reads(Concept, Rule, that, Path), witness(Concept, New).
by(fact(New, Filler), "D4", fact(Node, Concept)) :- fact(Node, Concept), theta(Concept, Filler), witness(Concept, New).
by(fact(Owner, Path), Rule, fact(Node, Concept)) :- fact(Node, Concept), reads(Concept, Rule, at(Owner), Path).

% D5: an edge is an edge of the inverse, backwards.
by(edge(Other, -Role, Node), "D5", edge(Node, Role, Other)) :- edge(Node, Role, Other).

% D6: a nominal names its node. A fork: a feature has one successor.
by(same(Node, Named), "D6", fact(Node, Concept)) :- fact(Node, Concept), nominal(Concept, Named), Node != Named.
by(same(Other, One), "fork", (edge(Node, Role, One), edge(Node, Role, Other))) :-
    functional(Role), edge(Node, Role, One), edge(Node, Role, Other), One < Other.

% The substitution: all that is said of a node passes to a lower one that is the same.
into(Node, Other) :- by(same(Node, Other), _Rule, _Premises), Other < Node.
into(Other, Node) :- by(same(Node, Other), _Rule, _Premises), Node < Other.
by(same(Other, One), "D6", (same(Node, One), same(Node, Other))) :- into(Node, One), into(Node, Other), One < Other.
by(fact(Lower, Concept), "D6", (same(Node, Lower), fact(Node, Concept))) :- into(Node, Lower), fact(Node, Concept).
by(edge(Lower, Role, Other), "D6", (same(Node, Lower), edge(Node, Role, Other))) :- into(Node, Lower), edge(Node, Role, Other).
kept(Node) :- node(Node), not into(Node, _).

% Different names are different individuals. A clash among values is for their concrete domain to find.
clash(Node, Other) :- into(Node, Other), unique(Node), unique(Other).
