% Tests such as `within` and `touches` that read a geometry which is not stated, and are no plain RCC8 tests. They tie
% points, lines and other shapes to the regions of the RCC8 network. Needs regions.lp and rcc8/network.lp.
%
% A figure is region(X) for a region of the network, or shape(S). As in the network, the rules are Horn: they derive
% which figures must lie in, meet or enter one another, and whatever they do not derive is false. What they derive
% between two regions is handed to the network.
%
% Input:  operand(Check, Position, Owner, Feature)   Owner is this, that, node(Node), or kept(Depth) on a path
%         constant_operand(Check, Position, Figure)
%         demands_contact(Check, Predicate, First, Second)   the check says this of the operands at two positions
%         outline(Node, Feature, Figure)   the stated value of a feature of the type shape; `formula` if it is one
%         point(Figure), thin(Figure), solid(Figure)   a stated shape is one point, has no area, or is polygonal
%         overlay(A, B, Tie)     between stated figures, not both regions; Tie is meets, enters, part, interior,
%                                touches, crosses or overlaps
%         opened(overlay)        overlay/3, point/1, thin/1 and solid/1 are given
%         vague(X, Concept)      the region is stated as a formula, and this opaque concept says so
%         tolerant               the map's relations between regions are not exact
% Output: argument(Test, Position, Figure), fixed/1, beneath/3, over/3, connects/2 for measures.lp; relates/3;
%         settles(Check) for a check that these rules read; gap(overlay) where a model needs the overlay.

#defined operand/4. #defined constant_operand/3. #defined demands_contact/4. #defined outline/3. #defined point/1.
#defined thin/1. #defined solid/1. #defined overlay/3. #defined vague/2. #defined tolerant/0.

#show settles/1.

#program base.

settles(Check) :- demands_contact(Check, _, _, _).
read_feature(Feature) :- operand(_, _, _, Feature).

fixed(region(X)) :- known(X), not vague(X, _).
fixed(Figure) :- outline(_, _, Figure), Figure != formula.
fixed(Figure) :- constant_operand(_, _, Figure).

% Labels for what is handed to the network.
member(meets, (ec; po; tpp; ntpp; tppi; ntppi; eq)).
member(enters, (po; tpp; ntpp; tppi; ntppi; eq)).
member(part, (tpp; ntpp; eq)).
member(interior, ntpp).

#program search.

% A test is open if it reads a value that is not stated. Only those are looked at.
unplaced(Node, Feature, region(at(Node, Feature))) :- read_feature(Feature), value(Node, Feature, at(Node, Feature)).
unplaced(Node, Feature, shape(at(Node, Feature))) :-
    read_feature(Feature), not regional(Feature), holds(Node, alone, Feature), not outline(Node, Feature, _).

trail(Path, 0, Met) :- operand(Check, _, kept(_), _), holds(_Node, Path, Check), Path = path(_This, _That, Met).
trail(Path, Depth + 1, Met) :- trail(Path, Depth, (_Last, Met)).

open_test(test(Node, Partner, Check)) :-
    unplaced(Node, Feature, _Figure), operand(Check, _, this, Feature), holds(Node, Partner, Check).
open_test(test(Node, Partner, Check)) :-
    unplaced(Partner, Feature, _Figure), operand(Check, _, that, Feature), holds(Node, Partner, Check).
open_test(test(Node, Partner, Check)) :-
    unplaced(Owner, Feature, _Figure), operand(Check, _, node(Owner), Feature), holds(Node, Partner, Check).
open_test(test(Node, Path, Check)) :-
    trail(Path, Depth, (Owner, _Met)), unplaced(Owner, Feature, _Figure), operand(Check, _, kept(Depth), Feature),
    holds(Node, Path, Check).

reads_value(Test, Position, Node, Feature) :-
    open_test(Test), Test = test(Node, _Partner, Check), operand(Check, Position, this, Feature).
reads_value(Test, Position, Partner, Feature) :-
    open_test(Test), Test = test(_Node, Partner, Check), operand(Check, Position, that, Feature).
reads_value(Test, Position, Owner, Feature) :-
    open_test(Test), Test = test(_Node, _Partner, Check), operand(Check, Position, node(Owner), Feature).
reads_value(Test, Position, Owner, Feature) :-
    open_test(Test), Test = test(_Node, Path, Check), operand(Check, Position, kept(Depth), Feature),
    trail(Path, Depth, (Owner, _Met)).

argument(Test, Position, Figure) :- reads_value(Test, Position, Owner, Feature), unplaced(Owner, Feature, Figure).
argument(Test, Position, region(X)) :-
    reads_value(Test, Position, Owner, Feature), located(Owner, Feature, X), fixed(region(X)).
argument(Test, Position, Figure) :-
    reads_value(Test, Position, Owner, Feature), outline(Owner, Feature, Figure), Figure != formula.
argument(Test, Position, Figure) :-
    open_test(Test), Test = test(_Node, _Partner, Check), constant_operand(Check, Position, Figure).

said(Predicate, A, B) :-
    argument(Test, First, A), Test = test(_Node, _Partner, Check), demands_contact(Check, Predicate, First, Second),
    argument(Test, Second, B).

% The overlay of a whole map waits until a stated shape is in an open test.
gap(overlay) :- argument(_Test, _Position, shape(S)), fixed(shape(S)), not opened(overlay).

% One step upwards: as a test or the network says, or as the map has it.
rises(A, B, part) :- said(within, A, B).
rises(region(X), region(Y), Tie) :- arc(X, Y, Tie).
rises(A, B, part) :- meets(A, B), point(A), not fixed(B).
rises(A, B, interior) :- enters(A, B), point(A), not fixed(B).
on_map(A, B, Tie) :- overlay(A, B, Tie), Tie = (part; interior).
on_map(region(X), region(Y), Tie) :-
    actual(X, Y, Relation), X != Y, signature(Relation, Tie, forward), not symmetric(Tie), not tolerant, bordering(X).
on_map(region(X), region(Y), Tie) :-
    bordering(Y), actual(X, Y, Relation), X != Y, signature(Relation, Tie, forward), not symmetric(Tie), not tolerant.
bordering(X) :- rises(region(X), _Upper, _Tie), known(X).
bordering(Y) :- rises(_Lower, region(Y), _Tie), known(Y).

% `beneath` passes through no stated figure; `over` also passes through the map.
beneath(A, B, Tie) :- rises(A, B, Tie).
beneath(A, C, Tie) :- beneath(A, B, First), not fixed(B), rises(B, C, Second), horn(First, Second, Tie).
over(A, B, Tie) :- rises(A, B, Tie).
over(A, C, Tie) :- over(A, B, First), rises(B, C, Second), horn(First, Second, Tie).
over(A, C, Tie) :- over(A, B, First), not fixed(A), on_map(B, C, Second), horn(First, Second, Tie).
over(A, C, Tie) :- rises(B, C, Second), on_map(A, B, First), horn(First, Second, Tie).
identical(A, B) :- over(A, B, _Upwards), over(B, A, _Downwards).

% A enters B if it meets the interior of B. Both ties pass upwards on either side, until they join two regions.
meets(A, B) :- overlay(A, B, meets).
enters(A, B) :- overlay(A, B, enters).
meets(A, B) :- said(intersects, A, B).
meets(A, B) :- enters(A, B).
meets(B, A) :- meets(A, B).
meets(shape(S), B) :- rises(shape(S), B, _Tie).
enters(shape(S), B) :- rises(shape(S), B, _Tie), solid(shape(S)).
enters(region(X), shape(S)) :- rises(region(X), shape(S), _Tie).
enters(B, region(X)) :- enters(region(X), B).
enters(B, A) :- enters(A, B), solid(A).

shape_meets(shape(S), B) :- meets(shape(S), B).
shape_meets(region(X), shape(S)) :- meets(region(X), shape(S)).
lifts(A, B, C, Tie) :- rises(B, C, Tie), shape_meets(A, B).
lifts(A, B, C, Tie) :- shape_meets(A, B), not fixed(A), on_map(B, C, Tie).
meets(A, C) :- lifts(A, _B, C, _Tie).
enters(A, C) :- lifts(A, _B, C, interior).
enters(A, C) :- lifts(A, B, C, _Tie), enters(A, B).
enters(C, A) :- lifts(A, B, C, _Tie), enters(B, A).

% From the network to the shapes above its regions, and back.
filled(X, S) :- rises(region(X), shape(S), _Tie).
filled(X, S) :- overlay(region(X), shape(S), part).
meets(shape(S), region(Y)) :- tie(X, Y, connected), filled(X, S).
enters(shape(S), region(Y)) :- tie(X, Y, overlaps), filled(X, S).
meets(shape(S), region(Y)) :- filled(X, S), not fixed(shape(S)), actual(X, Y, _Relation).

relates(X, Y, meets) :- meets(region(X), region(Y)).
relates(X, Y, enters) :- enters(region(X), region(Y)), not tolerant.
relates(X, Y, Tie) :- over(region(X), shape(S), First), over(shape(S), region(Y), Second), horn(First, Second, Tie).
relates(X, Y, Tie) :- over(region(X), shape(S), First), overlay(shape(S), region(Y), Second), horn(First, Second, Tie),
    not symmetric(Second).

connects(A, B) :- meets(A, B).
connects(region(X), region(Y)) :- watched_pair(region(X), region(Y)), tie(X, Y, connected).
watched_pair(A, B) :- said(disjoint, A, B).

% By a tolerance one region can be part of another and yet stick out. A shape that tells them apart there is blurred
% against them: a region without geometry that lies between the two would otherwise carry it across.
rounded_part(region(X), region(Y)) :- tolerant, actual(X, Y, Relation), X != Y, has_tie(Relation, part, forward).
blurred(A, Whole) :-
    rounded_part(Part, Whole), overlay(A, Part, Tie), not contact(Tie), not overlay(A, Whole, Tie).
blurred(Part, B) :-
    rounded_part(Part, Whole), overlay(Whole, B, Tie), Tie = (part; interior), not overlay(Part, B, Tie).
blurred(B, A) :- blurred(A, B).

% Nothing that is derived between stated figures goes beyond their geometry, and no region fits into a line.
:- shape_meets(A, B), A != B, fixed(A), fixed(B), opened(overlay), not overlay(A, B, meets), not blurred(A, B).
:- enters(shape(S), B), fixed(shape(S)), fixed(B), shape(S) != B, opened(overlay),
   not overlay(shape(S), B, enters), not blurred(shape(S), B).
:- over(A, B, Tie), shape_meets(A, B), A != B, fixed(A), fixed(B), opened(overlay), not overlay(A, B, Tie),
   not blurred(A, B).
:- enters(_A, B), thin(B).

% These rules know nothing of where a formula lies.
gap(opaque(0, 0, Concept)) :- vague(X, Concept), shape_meets(region(X), _Shape).
gap(opaque(0, 0, Concept)) :- vague(X, Concept), tie(X, Y, connected), in_open_test(region(Y)).
in_open_test(Figure) :- argument(_Test, _Position, Figure), not fixed(Figure).

% Denials.
:- said(disjoint, A, B), connects(A, B).
:- said(outside, A, B), over(A, B, _Tie).
:- said(differs, A, B), identical(A, B).
:- said((disjoint; outside; differs; touches; crosses; overlaps), A, A).

% The three contacts are symmetric, exclude one another, and hold alike of figures that are equal.
contact(touches; crosses; overlaps).
contact_said(Predicate, A, B) :- said(Predicate, A, B), contact(Predicate).
contact_said(no(Predicate), A, B) :- said(no(Predicate), A, B).
contact_said(Predicate, B, A) :- contact_said(Predicate, A, B).
contact_said(Predicate, C, B) :- contact_said(Predicate, A, B), identical(A, C), not fixed(A).
:- contact_said(Predicate, A, B), contact_said(no(Predicate), A, B).
:- contact_said(One, A, B), contact_said(Other, A, B), contact(One), contact(Other), One < Other.
:- contact_said(Predicate, A, B), contact(Predicate), fixed(A), fixed(B), opened(overlay), shape_meets(A, B),
   not overlay(A, B, Predicate), not blurred(A, B).
:- contact_said(no(Predicate), A, B), overlay(A, B, Predicate).
meets(A, B) :- contact_said(Predicate, A, B), contact(Predicate).
said(outside, A, B) :- contact_said((crosses; overlaps), A, B).

% Towards an area, each has a definition by these ties.
towards_area(Predicate, A, region(X)) :- contact_said(Predicate, A, region(X)), A = shape(_).
towards_area(Predicate, A, B) :- contact_said(Predicate, A, B), solid(B), A = shape(_).
:- towards_area(touches, A, B), enters(A, B).
enters(A, B) :- towards_area((crosses; overlaps), A, B).
:- towards_area(crosses, A, _B), solid(A).
:- towards_area(overlaps, A, _B), thin(A).

{ enters(A, B) } :- towards_area(no(touches), A, B).
:- towards_area(no(touches), A, B), meets(A, B), not enters(A, B).
contained_if_entering(A, B) :- towards_area(no(crosses), A, B), thin(A).
contained_if_entering(A, B) :- towards_area(no(overlaps), A, B), solid(A).
{ said(within, A, B) } :- contained_if_entering(A, B).
{ said(within, B, A) } :- contained_if_entering(A, B).
:- contained_if_entering(A, B), enters(A, B), not said(within, A, B), not said(within, B, A).
