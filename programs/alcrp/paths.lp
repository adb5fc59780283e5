% What edges that follow from paths mean for the choice of procedure. Needs fragments.lp.
%
% Input:  transitive/1, chain/3 and functional/1, as fragments.lp reads them
% Output: merging, and brings/2, for fragments.lp

#defined transitive/1. #defined chain/3. #defined functional/1.

% A transitive feature leads to a successor's successor as well, so those two are one.
merging :- functional(Role), transitive(Role).

% Each step of a chain can bring the implied role, and with it that role's axioms.
brings((First; Next), Role) :- chain(First, Next, Role).
