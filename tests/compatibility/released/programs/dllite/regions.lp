% How the regions of unnamed individuals can lie. Axioms tie each to at most one other, so they form trees. The top of
% a tree is a region of a named individual, or is free. Needs rcc8/relations.lp and composition/3 of rcc8/table.lp.
%
% Input:  place(Place), tied(Place, Upper, Number)    a relation that the axiom allows between the two
%         asked(Place, Other), number(Relation, Number)
% Output: within(Mode, Place, Other, Number)          where the two are in one tree
%         across(Mode, Place, Other, Tops, Number)    where they are not, and their tops stand in the relation Tops
% In mode 0 these are all the possible relations. In mode 1 they are those of one model, in which regions have as little
% contact as they can. What fails there is no certain answer.

#defined place/1. #defined tied/3. #defined asked/2. #defined number/2.

mode(0; 1).

% Only the whole label of an axiom matters: a weaker consequence of it adds no answer.
allowed(Place, Upper, Relation) :- tied(Place, Upper, Number), number(Relation, Number).
loosest(Place, Upper, Relation) :- allowed(Place, Upper, Relation), not allowed(Place, Upper, Less) : under(Less, Relation).
tie(0, Place, Upper, Relation) :- allowed(Place, Upper, Relation).
tie(1, Place, Upper, Relation) :- loosest(Place, Upper, Relation), Relation <= Other : loosest(Place, Upper, Other).

compose(0, First, Second, Third) :- composition(First, Second, Third).
compose(1, First, Second, Third) :-
    composition(First, Second, Third), not composition(First, Second, Less) : under(Less, Third).

% Composition leads from a region to each one above it.
above(Mode, Place, Place, eq) :- place(Place), mode(Mode).
above(Mode, Place, Upper, Third) :-
    above(Mode, Place, Between, First), tie(Mode, Between, Upper, Second), compose(Mode, First, Second, Third).
over(Place, Upper) :- above(0, Place, Upper, _).

% In one tree, the way leads up to the lowest region that is over both, and down again.
common(Place, Other, Upper) :- asked(Place, Other), over(Place, Upper), over(Other, Upper).
lowest(Place, Other, Upper) :- common(Place, Other, Upper), not common(Place, Other, Lower) : tied(Lower, Upper, _).
within(Mode, Place, Other, Number) :-
    lowest(Place, Other, Upper), above(Mode, Place, Upper, First), above(Mode, Other, Upper, Back),
    converse(Back, Second), compose(Mode, First, Second, Third), number(Third, Number).

% Between two trees, the middle of the way comes from the data.
rises(Mode, Place, Relation) :- above(Mode, Place, Top, Relation), not tied(Top, _, _).
towards(Mode, Place, Tops, Third) :-
    asked(Place, _), rises(Mode, Place, First), number(Second, Tops), compose(Mode, First, Second, Third).
across(Mode, Place, Other, Tops, Number) :-
    asked(Place, Other), towards(Mode, Place, Tops, First), rises(Mode, Other, Back), converse(Back, Second),
    compose(Mode, First, Second, Third), number(Third, Number).

#show within/4. #show across/5.
