% Closed names: concept names, features and plain roles that hold only where they are stated. Needs roles.lp, and
% identity.lp if there are aliases.
%
% A witness or an alias may stand for a member. A model that relies on that shows a gap. Once it is opened, the members
% may serve in the place of the witness, and the alias may be merged with one.
%
% Input:  closed(Concept), stated_member(Concept, Node)
%         closed_role(Role, Start, End), stated_pair(Role, Node, Other)    its ends have the closed concepts Start and End
%         unique(Node), opened(member(Node, Concept))
% Output: holds/3, candidate/3, same/2, and gap(member(Node, Concept))

#defined closed/1. #defined stated_member/2. #defined closed_role/3. #defined stated_pair/3. #defined unique/1.
#defined same/2.

#program base.

% A unique node is no other individual, unless that is an alias.
has_alias(Concept) :- stated_member(Concept, Node), not unique(Node).
identified(Node, Concept) :- closed(Concept), unique(Node), not has_alias(Concept).
identified(Node, Concept) :- opened(member(Node, Concept)).

unnamed(Witness) :- witness(_Node, _Partner, _Demand, Witness).
candidate(Node, Demand, Member) :-
    opened(member(Witness, Concept)), witness(Node, _Partner, Demand, Witness), stated_member(Concept, Member).

#program propagate.

holds(Node, alone, Negation) :-
    closed(Concept), opposite(Concept, Negation), not has_alias(Concept),
    holds(Node, alone, top), unique(Node), not stated_member(Concept, Node).

#program settle.

excluded(Node, alone, Concept) :-
    closed(Concept), optional(Concept), not has_alias(Concept), unique(Node), not stated_member(Concept, Node).

#program search.

{ same(Node, Member) } :-
    opened(member(Node, Concept)), not unnamed(Node), holds(Node, alone, Concept), stated_member(Concept, Member),
    Node != Member, not unique(Member) : unique(Node).

belongs(Node, Concept) :- same(Node, Member), stated_member(Concept, Member).
stranger(Node, Concept) :-
    closed(Concept), holds(Node, alone, Concept), not stated_member(Concept, Node), not belongs(Node, Concept).
:- stranger(Node, Concept), identified(Node, Concept).
gap(member(Node, Concept)) :- stranger(Node, Concept), not identified(Node, Concept).

% An edge must be a stated one, whatever its ends are called.
starts_as(Node, Role, Other) :- stated_pair(Role, Node, Other).
starts_as(Node, Role, Other) :- stated_pair(Role, Member, Other), same(Node, Member).
ends_as(Node, Role, Other) :- starts_as(Node, Role, Member), same(Other, Member).
unstated_edge(Node, Other, Start, End) :-
    closed_role(Role, Start, End), holds(Node, Other, Role), not starts_as(Node, Role, Other), not ends_as(Node, Role, Other).
:- unstated_edge(Node, Other, Start, End), identified(Node, Start), identified(Other, End).
gap(member(Node, Start)) :- unstated_edge(Node, _Other, Start, _End), not identified(Node, Start).
gap(member(Other, End)) :- unstated_edge(_Node, Other, _Start, End), not identified(Other, End).
