% A least fixpoint must be well-founded wherever it holds. Needs roles.lp and evident.lp.
%
% Every fixpoint unfolds by an axiom, and for a greatest one that is enough. For a least one, `founded` retraces the
% unfolding from its ends. An answer set has no atom that rests only on itself, so a cycle of unfoldings founds nothing.
% Where a witness is still to be made, it is trusted to end the unfolding.
%
% Input:  fixpoint(Concept, Body), least(Concept)
%         on_cycle(Least, Concept)                 by way of the concept, the fixpoint unfolds into itself
%         follows_all(Concept, Filler, Marker)     a value restriction on a cycle; it marks its successors
%         alternating(Least, Opaque)               a greatest fixpoint is on the cycle, so some cycles may be harmless
%         what neighbours.lp derives, if it is in use
% Output: met/3, wants/3, candidate/3, and gap(opaque(Node, alone, Opaque)) where alternating fixpoints hold in a cycle

#defined fixpoint/2. #defined least/1. #defined on_cycle/2. #defined follows_all/3. #defined alternating/2.
#defined needs/4. #defined limit/5. #defined picks/4. #defined defers/3. #defined excuses/3.
#defined unique/1. #defined nominal/2.

#program base.

cyclic(Concept) :- on_cycle(_Least, Concept).

% All of a cycle is evaluated, even below an `only`: a need that the facts meet picks no successor to be founded by.
evaluate(Concept) :- cyclic(Concept).

#program settle.

met(Node, alone, Concept) :- cyclic(Concept), evident(Node, Concept).
candidate(Node, Concept, Other) :-
    cyclic(Concept), demands(Concept, Role, _), linked(Node, Role, Other), not evident(Node, Concept).

% Reachability starts at a nominal, which must not offer to merge every other name with it.
excluded(Node, alone, Concept) :- optional(Concept), nominal(Concept, Other), unique(Other), unique(Node), Node != Other.

#program search.

% The facts may meet a concept only by running in a circle, so the other ways stay open.
unfolding(Node, Concept) :- cyclic(Concept), holds(Node, alone, Concept), not evident(Node, Concept).
{ holds(Node, alone, Part) } :-
    unfolding(Node, Concept), met(Node, alone, Concept), option(Concept, Part), not excluded(Node, alone, Part).
wants(Node, alone, Concept) :- unfolding(Node, Concept), demands(Concept, _, _).

founded(Least, Node, Concept) :- on_cycle(Least, Concept), evident(Node, Concept).
retraced(Least, Node, Concept) :- on_cycle(Least, Concept), unfolding(Node, Concept).

founded(Least, Node, Concept) :- retraced(Least, Node, Concept), fixpoint(Concept, Body), founded(Least, Node, Body).
founded(Least, Node, Concept) :- retraced(Least, Node, Concept), fixpoint(Concept, Body), not on_cycle(Least, Body).
founded(Least, Node, Concept) :-
    retraced(Least, Node, Concept), conjunct(Concept, _),
    founded(Least, Node, Part) : conjunct(Concept, Part), on_cycle(Least, Part).
founded(Least, Node, Concept) :- retraced(Least, Node, Concept), option(Concept, Part), founded(Least, Node, Part).
founded(Least, Node, Concept) :-
    retraced(Least, Node, Concept), option(Concept, Part), not on_cycle(Least, Part), holds(Node, alone, Part).

% The successors on which a restriction relies. An existential one is founded once any of them is, and any other
% once all of them are.
demand_of(Concept, Concept) :- cyclic(Concept), demands(Concept, _, _).
demand_of(Concept, further(Concept, I)) :- cyclic(Concept), demands(further(Concept, I), _, _).
relies(Node, Concept, Other) :- demand_of(Concept, Demand), serves(Node, alone, Demand, Other).
relies(Node, Concept, Other) :- unfolding(Node, Concept), some(Concept, Role, _), functional(Role), linked(Node, Role, Other).
relies(Node, Concept, Other) :- cyclic(Concept), picks(Node, alone, Concept, Other).
relies(Node, Concept, Other) :- cyclic(Concept), excuses(Node, Concept, Other).
relies(Node, Concept, Other) :- follows_all(Concept, _, Marker), holds(Other, Node, Marker).

hands_on(Concept, Filler) :- cyclic(Concept), some(Concept, _, Filler).
hands_on(Concept, Filler) :- cyclic(Concept), needs(Concept, _, _, Filler).
hands_on(Concept, Negation) :- cyclic(Concept), limit(Concept, _, _, _, Negation).
hands_on(Concept, Filler) :- follows_all(Concept, Filler, _).

one_suffices(Concept) :- cyclic(Concept), some(Concept, _, _).
one_suffices(Concept) :- cyclic(Concept), needs(Concept, 1, _, _).
founds(Least, Other, Concept) :- founded(Least, Other, Filler), hands_on(Concept, Filler), on_cycle(Least, Concept).
founded(Least, Node, Concept) :- one_suffices(Concept), relies(Node, Concept, Other), founds(Least, Other, Concept).
founded(Least, Node, Concept) :-
    retraced(Least, Node, Concept), hands_on(Concept, _), not one_suffices(Concept),
    founds(Least, Other, Concept) : relies(Node, Concept, Other).

trusted(Node, Concept) :- cyclic(Concept), gap(witness(Node, alone, Concept)).
trusted(Node, Concept) :- cyclic(Concept), some(Concept, Role, _), gap(witness(Node, alone, Role)).
trusted(Node, Concept) :- one_suffices(Concept), defers(Node, alone, Concept).
founded(Least, Node, Concept) :- trusted(Node, Concept), retraced(Least, Node, Concept).

unfounded(Node, Least) :- least(Least), unfolding(Node, Least), not founded(Least, Node, Least).
:- unfounded(Node, Least), not alternating(Least, _).
gap(opaque(Node, alone, Opaque)) :- unfounded(Node, Least), alternating(Least, Opaque).
