% Looks for a model on a fixed set of elements. Needs concepts.lp, and roles.lp for value restrictions and paths.
%
% Where nodes can merge, witnesses are costly and may never end. Here nothing is made or merged: each name denotes an
% element, and elements serve one another. A model is a proof; its absence proves nothing.
%
% Input:  element(Element), after(Element, Next), name(Node), unique(Node), and the concept table without regions
%         modal(Role) for every role, so that roles.lp makes no witnesses
% Output: on/1, owes/3 and gap/1, as from concepts.lp.

#defined element/1. #defined after/2. #defined name/1. #defined unique/1. #defined some/3.
#defined at_least/4. #defined at_most/5. #defined functional/1.
#defined nominal/2.

#program base.

asks(Concept, 1, Role, Filler) :- some(Concept, Role, Filler).
asks(Concept, Number, Role, Filler) :- at_least(Concept, Number, Role, Filler).
earlier(One, Other) :- element(One), element(Other), One < Other.

#program search.

{ exists(Element) } :- element(Element).
:- after(Element, Next), exists(Next), not exists(Element).
holds(Element, alone, top) :- exists(Element).

% What is said of a name holds of its element.
{ denotes(Name, Element) } :- name(Name), exists(Element).
:- name(Name), not denotes(Name, Element) : element(Element).
:- denotes(Name, One), denotes(Name, Other), earlier(One, Other).
:- denotes(One, Element), denotes(Other, Element), unique(One), unique(Other), One < Other.
holds(Element, Partner, Concept) :- denotes(Name, Element), holds(Name, Partner, Concept).
holds(Node, Element, Concept) :- denotes(Name, Element), holds(Node, Name, Concept), element(Node).
holds(Element, alone, Concept) :- nominal(Concept, Name), denotes(Name, Element).
:- nominal(Concept, Name), element(Element), holds(Element, alone, Concept), not denotes(Name, Element).

% Any element may be any other's successor, and take any filler.
{ holds(Element, Other, Role) } :- asks(_, _, Role, _), exists(Element), exists(Other).
{ holds(Element, alone, Filler) } :- asks(_, _, _, Filler), exists(Element).
{ holds(Element, alone, Negation) } :- at_most(_, _, _, _, Negation), exists(Element).

edge(Element, Role, Other) :- element(Element), element(Other), linked(Element, Role, Other).
:- functional(Role), edge(Element, Role, One), edge(Element, Role, Other), earlier(One, Other).

% tally(Element, Concept, Other, K): of the elements up to Other, at least K count for the restriction.
counts(Element, Concept, Other) :-
    at_least(Concept, _, Role, Filler), edge(Element, Role, Other), holds(Other, alone, Filler).
counts(Element, Concept, Other) :-
    at_most(Concept, _, Role, _, Negation), edge(Element, Role, Other), not holds(Other, alone, Negation).
enough(Concept, Number) :- at_least(Concept, Number, _, _).
enough(Concept, Number + 1) :- at_most(Concept, Number, _, _, _).
tally(Element, Concept, Other, 1) :- counts(Element, Concept, Other).
tally(Element, Concept, Next, K) :- tally(Element, Concept, Other, K), after(Other, Next).
tally(Element, Concept, Next, K + 1) :-
    tally(Element, Concept, Other, K), after(Other, Next), counts(Element, Concept, Next), enough(Concept, Number), K < Number.

reaches(Element, Concept) :- enough(Concept, Number), tally(Element, Concept, _Other, Number).
reaches(Element, Concept) :-
    some(Concept, Role, Filler), element(Element), element(Other), holds(Element, Other, Role), holds(Other, alone, Filler).
:- asks(Concept, _, _, _), element(Element), holds(Element, alone, Concept), not reaches(Element, Concept).
:- at_most(Concept, _, _, _, _), holds(Element, alone, Concept), reaches(Element, Concept).
