% What a DL-Lite terminology says of its basic concepts and roles. The inverse of the role R is -R.
% A step is a basic concept that promises an unnamed successor. Thing is 0 and Nothing is 1.
%
% Input:  includes(Below, Above), excludes(One, Other)    axioms on basic concepts
%         subrole(Below, Above), apart(One, Other)        axioms on roles
%         domain(Role, Concept)                           the concept `Role some Thing`, for each role and its inverse
%         step(Step, Role, Filler)
% Output: below/2, role_below/2; born/2 and follows/2 for unnamed individuals; opposes/2, empty/1, role_opposes/2.

#defined includes/2. #defined excludes/2. #defined subrole/2. #defined apart/2.
#defined domain/2. #defined step/3.

concept(0; 1).
concept(One; Other) :- includes(One, Other).
concept(One; Other) :- excludes(One, Other).
concept(Concept) :- domain(_, Concept).
concept(Step; Filler) :- step(Step, _, Filler).

% An inclusion between roles holds between their inverses too.
role_below(Role, Role) :- domain(Role, _).
role_below(Role, Above) :- role_below(Role, Below), subrole(Below, Above).
role_below(Role, -Above) :- role_below(Role, -Below), subrole(Below, Above).

% A successor on a role is one on every role above it.
direct(Below, Above) :- includes(Below, Above).
direct(Below, Above) :- role_below(Lower, Upper), domain(Lower, Below), domain(Upper, Above).
direct(Step, Domain) :- step(Step, Role, _), domain(Role, Domain).
direct(Concept, 0) :- concept(Concept).

below(Concept, Concept) :- concept(Concept).
below(Concept, Above) :- below(Concept, Between), direct(Between, Above).

% The individual that a step promises has its filler and a predecessor, and all that follows from those.
born(Step, Concept) :- step(Step, _, Filler), below(Filler, Concept).
born(Step, Concept) :- step(Step, Role, _), domain(-Role, Range), below(Range, Concept).

% It takes further steps, except one that asks for no more than the way back.
backwards(Step, Next) :- step(Step, Role, _), step(Next, Back, 0), role_below(-Role, Back).
follows(Step, Next) :- born(Step, Next), step(Next, _, _), not backwards(Step, Next).

opposes(1, 0; 0, 1).
opposes(One, Other; Other, One) :- excludes(One, Other).
role_opposes(One, Other; Other, One; -One, -Other; -Other, -One) :- apart(One, Other).

% A concept is empty if it, or the individual that it promises, would have two that exclude each other.
empty(Concept) :- below(Concept, One), opposes(One, Other), below(Concept, Other).
empty(Step) :- born(Step, One), opposes(One, Other), born(Step, Other).
empty(Step) :- born(Step, Concept), empty(Concept).
empty(Concept) :- direct(Concept, Above), empty(Above).

% So is a role below two that share no pair, and a role with an empty range.
empty(Domain) :- role_below(Role, One), role_opposes(One, Other), role_below(Role, Other), domain(Role, Domain).
empty(Domain) :- domain(Role, Domain), domain(-Role, Range), empty(Range).
