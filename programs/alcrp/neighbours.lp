% Counts successors that are mostly named: on a defined role, or where closed names confine them to a pool.
% Needs roles.lp, regions.lp and evident.lp, and identity.lp for any number above 1.
%
% A successor that the facts link and give the filler is `sure`. Those are counted while grounding, so a map on which
% all is known leaves nothing to search. The rest of the number is made up by a tally of the others.
%
% Input:  needs(Concept, Number, Role, Filler)               at least so many successors have the filler
%         pool(Concept, Pool), in_pool(Pool, Node, Place)    they are among these nodes, so no witness is made
%         enumerated(Role), may_link(Node, Role, Other)      the role has no other pairs
%         limit(Concept, Number, Role, Filler, Negation)     at most so many successors have the filler
%         marks(Concept, Marker, Marking)                    Marking gives each pair of a successor and the node the marker
%         unique(Node), opened(pool(Node, Concept))
% Output: holds/3, wants/3, same/2, differ/2, gap(pool(Node, Concept)), and gap(crowd(Node, Concept))

#const sample = 2.

#defined needs/4. #defined pool/2. #defined in_pool/3. #defined enumerated/1. #defined may_link/3. #defined limit/5.
#defined marks/3. #defined unique/1. #defined joined/1. #defined side/4. #defined given/2. #defined same/2.

#program base.

counting(Concept, Role, Filler) :- needs(Concept, _, Role, Filler).
counting(Concept, Role, Filler) :- limit(Concept, _, Role, Filler, _).
counted(Role, Filler) :- counting(_, Role, Filler).
evaluate(Filler) :- counted(_, Filler).
evaluate(Negation) :- counted(_, Filler), opposite(Filler, Negation).

% The number of successors that meets a need, or that breaks a limit.
threshold(Concept, Number) :- needs(Concept, Number, _, _).
threshold(Concept, Number + 1) :- limit(Concept, Number, _, _, _).
tallied(Concept) :- threshold(Concept, Number), Number > 1.

pooled(Concept) :- pool(Concept, _).
pool_member(Concept, Other) :- pool(Concept, Pool), in_pool(Pool, Other, _Place).
listed_member(Node, Concept, Other) :- needs(Concept, _, Role, _), may_link(Node, Role, Other), pool_member(Concept, Other).
demands(further(Concept, 1..Most), Role, Filler) :-
    needs(Concept, Number, Role, Filler), not pooled(Concept), Most = #min { Number; most_witnesses }.

% Between two ends of which all is known, the role has just the pairs that are linked.
known_end(Node, Role, this) :- counted(Role, _), role(Role, Left, Label, _), not member(Label, dc), located(Node, Left, _).
known_end(Node, Role, that) :- counted(Role, _), role(Role, _, Label, Right), not member(Label, dc), located(Node, Right, _).
known_end(Node, Role, Side) :-
    counted(Role, _), joined(Role), side(Role, Side, _, Feature), given(Node, Feature),
    given(Node, Other) : side(Role, Side, _, Other).
known_end(Node, Role, (this; that)) :- enumerated(Role), unique(Node).

% Any other member of the pool may be a successor. A few are tried first, since one model is enough.
first_offer(Concept, Other) :-
    needs(Concept, Number, _, _), pool(Concept, Pool), in_pool(Pool, Other, Place), Place <= Number + sample.
later_offer(Concept, Other) :- pool_member(Concept, Other), not first_offer(Concept, Other).
open_offer(Concept, Other) :- first_offer(Concept, Other), needs(Concept, _, Role, _), not known_end(Other, Role, that).
later_open_offer(Concept, Other) :-
    later_offer(Concept, Other), needs(Concept, _, Role, _), not known_end(Other, Role, that).

#program settle.

known_link(Node, Role, Other) :- counted(Role, _), linked(Node, Role, Other).
sure(Node, Role, Filler, Other) :-
    counted(Role, Filler), known_link(Node, Role, Other), unique(Other), evident(Other, Filler).
ruled_out(Other, Filler) :- counted(_, Filler), opposite(Filler, Negation), evident(Other, Negation).
doubtful(Node, Role, Filler, Other) :-
    counted(Role, Filler), known_link(Node, Role, Other), unique(Other),
    not evident(Other, Filler), not ruled_out(Other, Filler).

linked_member(Node, Concept, Other) :-
    needs(Concept, _, Role, _), known_link(Node, Role, Other), pool_member(Concept, Other).
spent(Node, Concept, Other) :- needs(Concept, _, Role, Filler), sure(Node, Role, Filler, Other).
eligible(Node, Concept, Other) :- needs(Concept, _, Role, Filler), doubtful(Node, Role, Filler, Other), not pooled(Concept).
eligible(Node, Concept, Other) :-
    linked_member(Node, Concept, Other), needs(Concept, _, _, Filler), not spent(Node, Concept, Other),
    not ruled_out(Other, Filler).

has_sure(Node, Role, Filler) :- sure(Node, Role, Filler, _Other).
sure_count(Node, Role, Filler, Count) :-
    has_sure(Node, Role, Filler), Count = #count { Other : sure(Node, Role, Filler, Other) }.
attained(Node, alone, Concept) :-
    counting(Concept, Role, Filler), threshold(Concept, Number), sure_count(Node, Role, Filler, Count), Count >= Number.

place(Node, Role, Filler, Other, Place) :-
    tallied(Concept), counting(Concept, Role, Filler), doubtful(Node, Role, Filler, Other),
    Place = #count { Earlier : doubtful(Node, Role, Filler, Earlier), Earlier <= Other }.

#program search.

pending(Node, Partner, Concept) :-
    threshold(Concept, _), holds(Node, Partner, Concept), not attained(Node, Partner, Concept).

% At least n. The node picks successors among its neighbours and from its pool.
{ picks(Node, Partner, Concept, Other) } :- pending(Node, Partner, Concept), eligible(Node, Concept, Other).
{ picks(Node, Partner, Concept, Other) } :-
    pending(Node, Partner, Concept), Partner != alone, linked_member(Node, Concept, Other).
{ picks(Node, Partner, Concept, Other) } :- offered(Node, Partner, Concept, Other), not spent(Node, Concept, Other).

offered(Node, Partner, Concept, Other) :- pending(Node, Partner, Concept), listed_member(Node, Concept, Other).
offered(Node, Partner, Concept, Other) :- pending(Node, Partner, Concept), open_offer(Concept, Other).
offered(Node, Partner, Concept, Other) :- roams(Node, Partner, Concept), first_offer(Concept, Other).
offered(Node, Partner, Concept, Other) :-
    opened(pool(Node, Concept)), pending(Node, Partner, Concept), later_open_offer(Concept, Other).
offered(Node, Partner, Concept, Other) :-
    opened(pool(Node, Concept)), roams(Node, Partner, Concept), later_offer(Concept, Other).
roams(Node, Partner, Concept) :-
    pending(Node, Partner, Concept), needs(Concept, _, Role, _), not known_end(Node, Role, this).

holds(Other, alone, top) :- picks(_Node, _Partner, _Concept, Other).
holds(Other, Partner, Filler) :- picks(_Node, Partner, Concept, Other), needs(Concept, _, _, Filler).
holds(Node, Other, Role) :-
    picks(Node, _Partner, Concept, Other), needs(Concept, _, Role, _), not known_link(Node, Role, Other).

% Without a pool it has witnesses for the rest. They differ from each other and from all that it has counted.
{ wants(Node, alone, further(Concept, 1..Missing)) } :-
    missing(Node, Concept, Missing), demands(further(Concept, 1), _, _), Missing <= most_witnesses.
wants(Node, alone, further(Concept, I)) :- wants(Node, alone, further(Concept, I + 1)), I > 0.
differ(One, Other) :- serves(Node, alone, further(Concept, I), One), serves(Node, alone, further(Concept, J), Other), I < J.
differ(One, Other) :- serves(Node, alone, further(Concept, _), One), picks(Node, alone, Concept, Other).
differ(One, Other) :- serves(Node, alone, further(Concept, _), One), spent(Node, Concept, Other).

% An alias from the pool may be another name of a successor that has been counted.
differ(One, Other) :-
    tallied(Concept), picks(Node, alone, Concept, One), not unique(One), picks(Node, alone, Concept, Other), One != Other.
differ(One, Other) :- picks(Node, alone, Concept, One), not unique(One), spent(Node, Concept, Other).

% A model may leave the need to the rest of the pool, or to more witnesses than are ever made.
{ defers(Node, Partner, Concept) } :-
    pending(Node, Partner, Concept), later_open_offer(Concept, _), not opened(pool(Node, Concept)).
{ defers(Node, Partner, Concept) } :-
    roams(Node, Partner, Concept), later_offer(Concept, _), not opened(pool(Node, Concept)).
{ defers(Node, alone, Concept) } :-
    missing(Node, Concept, Missing), demands(further(Concept, 1), _, _), Missing > most_witnesses.
gap(pool(Node, Concept)) :- defers(Node, _Partner, Concept), pooled(Concept).
gap(crowd(Node, Concept)) :- defers(Node, _Partner, Concept), not pooled(Concept).

reaches(Node, Partner, Concept) :- picks(Node, Partner, Concept, _Other), not tallied(Concept).
reaches(Node, alone, Concept) :- missing(Node, Concept, Missing), total(Node, Concept, Missing).
reaches(Node, alone, Concept) :-
    missing(Node, Concept, Missing), total(Node, Concept, Count), wants(Node, alone, further(Concept, Missing - Count)).
:- pending(Node, Partner, Concept), needs(Concept, _, _, _),
   not reaches(Node, Partner, Concept), not defers(Node, Partner, Concept).

% At most n. A successor counts unless it takes the filler's negation, or is one that has been counted.
:- limit(Concept, _, _, _, _), attained(Node, alone, Concept), holds(Node, alone, Concept).
holds(Node, alone, Marking) :- pending(Node, alone, Concept), marks(Concept, _, Marking).

suspect(Node, Concept, Other) :-
    marks(Concept, Marker, _), holds(Other, Node, Marker), limit(Concept, _, Role, Filler, _),
    not sure(Node, Role, Filler, Other), not ruled_out(Other, Filler).
{ excuses(Node, Concept, Other) } :- suspect(Node, Concept, Other), limit(Concept, _, _, _, Negation), Negation != bottom.
holds(Other, alone, Negation) :- excuses(_Node, Concept, Other), limit(Concept, _, _, _, Negation).

ahead_of(Node, Concept, One, Other) :-
    suspect(Node, Concept, Other), not unique(Other), limit(Concept, _, Role, Filler, _), sure(Node, Role, Filler, One).
ahead_of(Node, Concept, One, Other) :-
    suspect(Node, Concept, Other), not unique(Other), suspect(Node, Concept, One),
    One != Other, One < Other : not unique(One).
{ same(One, Other) } :- ahead_of(_Node, _Concept, One, Other).
repeated(Node, Concept, Other) :- ahead_of(Node, Concept, One, Other), same(One, Other).

:- limit(Concept, _, _, _, _), reaches(Node, alone, Concept).
:- needs(Need, Number, Role, Filler), limit(Limit, Most, Role, Filler, _), Most < Number,
   holds(Node, alone, Need), holds(Node, alone, Limit).

% The tally. It goes through the doubtful neighbours in their order, and then through any others.
scores(Node, Concept, Other) :- picks(Node, alone, Concept, Other), tallied(Concept).
scores(Node, Concept, Other) :-
    suspect(Node, Concept, Other), not excuses(Node, Concept, Other), not repeated(Node, Concept, Other).

missing(Node, Concept, Number - Count) :-
    pending(Node, alone, Concept), tallied(Concept), threshold(Concept, Number), counting(Concept, Role, Filler),
    sure_count(Node, Role, Filler, Count).
missing(Node, Concept, Number) :-
    pending(Node, alone, Concept), tallied(Concept), threshold(Concept, Number), counting(Concept, Role, Filler),
    not has_sure(Node, Role, Filler).

% tally(Node, Concept, Place, Count): at least so many of the doubtful neighbours up to this place score.
tally(Node, Concept, 0, 0) :- missing(Node, Concept, _Missing).
tally(Node, Concept, Place + 1, Count) :-
    tally(Node, Concept, Place, Count), counting(Concept, Role, Filler), place(Node, Role, Filler, _Other, Place + 1).
tally(Node, Concept, Place + 1, Count + 1) :-
    tally(Node, Concept, Place, Count), counting(Concept, Role, Filler), place(Node, Role, Filler, Other, Place + 1),
    scores(Node, Concept, Other), missing(Node, Concept, Missing), Count < Missing.
subtotal(Node, Concept, Count) :-
    tally(Node, Concept, Place, Count), counting(Concept, Role, Filler), not place(Node, Role, Filler, _, Place + 1).

scores_too(Node, Concept, Other) :-
    scores(Node, Concept, Other), counting(Concept, Role, Filler), not doubtful(Node, Role, Filler, Other).
running(Node, Concept, Other, Count + 1) :-
    subtotal(Node, Concept, Count), scores_too(Node, Concept, Other), missing(Node, Concept, Missing), Count < Missing.
running(Node, Concept, Other, Count + 1) :-
    running(Node, Concept, One, Count), scores_too(Node, Concept, Other), One < Other,
    missing(Node, Concept, Missing), Count < Missing.

total(Node, Concept, Count) :- subtotal(Node, Concept, Count).
total(Node, Concept, Count) :- running(Node, Concept, _Other, Count).
