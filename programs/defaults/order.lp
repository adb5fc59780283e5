% The order of priorities: the transitive closure of `prefer` and of specificity. priorities.lp then applies it.
%
% The order is worked out on classes. A class is the instances of one default whose prerequisites differ only in the
% names of individuals. An overlap is one way in which an instance of one class shares individuals with one of another.
%
% Input:  class(Class, Default)
%         live(Class)                          the theory has an instance of it; the order also passes through others
%         prefer(Statement, Winner, Loser)     between defaults
%         entails(Class, Other, Overlap)       by the axioms, the one's prerequisite entails the other's; these three
%         overlap(Class, Other, Overlap)       are given only with specificity
%         converse(Overlap, Converse)          the same overlap, seen from the other class
% Output: outranks(Upper, Lower)               every instance of one class is preferred to every instance of the other
%         outranks(Upper, Lower, Overlap)      only instances that overlap in this way are
%         cyclic(Statement)                    the preference lies on a cycle

#defined class/2. #defined live/1. #defined prefer/3. #defined entails/3. #defined overlap/3. #defined converse/2.

#show outranks/2.
#show outranks/3.
#show cyclic/1.

% Specificity: a strictly stronger prerequisite is preferred.
stronger(Upper, Lower, Overlap) :-
    entails(Upper, Lower, Overlap), converse(Overlap, Converse), not entails(Lower, Upper, Converse).

step(Upper, Lower, specificity) :- stronger(Upper, Lower, _).
step(Upper, Lower, preference) :- prefer(_, Winner, Loser), class(Upper, Winner), class(Lower, Loser).

% Transitivity. Specificity is transitive by itself, so only a path with a preference on it adds anything. Such a path
% holds between all instances of its ends, whatever they share.
path(Upper, Lower, Reason) :- step(Upper, Lower, Reason).
path(Upper, Lower, preference) :- step(Upper, Middle, First), path(Middle, Lower, Rest), adds(First, Rest).
adds(preference, preference; preference, specificity; specificity, preference).

outranks(Upper, Lower) :- path(Upper, Lower, preference), live(Upper), live(Lower).
outranks(Upper, Lower) :-
    step(Upper, Lower, specificity), live(Upper), live(Lower),
    stronger(Upper, Lower, Overlap) : overlap(Upper, Lower, Overlap).
outranks(Upper, Lower, Overlap) :-
    stronger(Upper, Lower, Overlap), live(Upper), live(Lower), not outranks(Upper, Lower).

cyclic(Statement) :- prefer(Statement, Winner, Loser), class(Upper, Winner), class(Lower, Loser), path(Lower, Upper, _).
