% Which procedure fits the concepts in use, and the restrictedness check: is there a bound on the witnesses?
%
% Trouble needs a concept that reaches nodes not yet made and itself asks for one. That is all the check looks for,
% so it accepts every restricted concept of Haarslev, Lutz and Möller, and more.
%
% Input:  root(Concept) for each concept in use, and the concept table as the other programs read it
%         intricate(Concept)   it looks beyond one node and its successors in some way that no other fact shows
%         attracts(Check)      it can put a shape into a region without geometry, which then meets the map
%         foreign(Concept)     it tests the value of a named individual
%         aliases              some names may stand for one individual
%         explicit             take no role for modal, so that a model shows every successor
%         joined(Role), side/4 as joins.lp reads them; unstated(Feature) if a claim gives it without a value
% Output: trait(modal(Role)), trait(merging), trait(local), trait(uses(Construct)), trait(contained(Role)),
%         trait(spared(Check)),
%         trait(unrestricted(Cause)) with Cause one of cycle, general, spatial, transitive, merging.

#const top = 0.
#const alone = 0.

#defined attracts/1.
#defined root/1. #defined conjunct/2. #defined option/2. #defined move/3. #defined implies/2. #defined some/3.
#defined only/3. #defined plain/1. #defined sparse/2. #defined eager/2. #defined test/4. #defined regional/1.
#defined transitive/1. #defined at_least/4. #defined at_most/5. #defined family/2. #defined functional/1.
#defined opaque/1. #defined nominal/2. #defined inverse/2. #defined intricate/1. #defined aliases/0. #defined check/1.
#defined explicit/0. #defined chain/3. #defined foreign/1. #defined member/2. #defined joined/1.
#defined side/4. #defined unstated/1.

asks(Concept, Role, Filler) :- some(Concept, Role, Filler).
asks(Concept, Role, Filler) :- at_least(Concept, _, Role, Filler).
limits(Concept, Role, Filler) :- only(Concept, Role, Filler).
limits(Concept, Role, Negation) :- at_most(Concept, _, Role, _, Negation).
restricts(Concept, Role) :- asks(Concept, Role, _).
restricts(Concept, Role) :- limits(Concept, Role, _).
restricts(Concept, Role) :- names_successor(Concept, Role).
names_successor(Concept, Role) :- move(Concept, beside(Other), Role), Other != alone, plain(Role).
names_successor(Concept, Role) :- move(Concept, twice, Role), plain(Role).

% What a concept puts on the same nodes.
brings(Concept, Part) :- conjunct(Concept, Part).
brings(Concept, Part) :- option(Concept, Part).
brings(Concept, Part) :- move(Concept, _, Part).
brings(Concept, Part) :- implies(Concept, Part).
brings(Concept, (Left; Right)) :- test(Concept, Left, _, Right).

% What it puts on successors.
sends(Concept, (Role; Filler; top)) :- asks(Concept, Role, Filler).
sends(Concept, Filler) :- limits(Concept, _, Filler).
sends(Concept, Negation) :- only(Concept, Role, _), eager(Role, Negation).

leads(Concept, Next) :- brings(Concept, Next).
leads(Concept, Next) :- sends(Concept, Next).

used(top).
used(Concept) :- root(Concept).
used(Next) :- used(Concept), leads(Concept, Next).

% A joined role is contained if only nodes with stated values can have its features. Then all its pairs are listed.
spreads(Feature) :- unstated(Feature).
spreads(Feature) :- side(_, _, _, Feature), leads(Concept, Feature), used(Concept).
uncontained(Role) :- side(Role, _, _, Feature), spreads(Feature).
contained(Role) :- joined(Role), not uncontained(Role).
wide(Role) :- eager(Role, _), not contained(Role).

% If two names can be one individual, each may state a part of the values that one end of the role needs.
uncontained(Role) :- aliases, merging, side(Role, _, 2, _).

% A test is spared if only contained roles use it: their pairs say all that there is to say of it.
listed(Concept, Negation) :- only(Concept, Role, Filler), contained(Role), eager(Role, Negation), Filler != Negation.
inspected(top) :- contained(_).
inspected(Concept) :- contained(_), root(Concept).
inspected(Next) :- inspected(Concept), leads(Concept, Next), not listed(Concept, Next).
trait(spared(Check)) :- contained(_), check(Check), not inspected(Check), not merging.

% A role is modal unless something on it, or on a role of its family, looks beyond the tree of its successors.
exotic(Concept) :- regional(Concept).
exotic(Concept) :- opaque(Concept).
exotic(Concept) :- nominal(Concept, _).
exotic(Concept) :- intricate(Concept).
exotic(Concept) :- move(Concept, Where, _), Where != beside(alone).
exotic(Concept) :- restricts(Concept, Role), not plain(Role).
exotic(Concept) :- restricts(Concept, Role), exotic(Role).
exotic(Concept) :- leads(Concept, Next), exotic(Next).
exotic(Role) :- family(Role, Family), unsuited(Family).
unsuited(Family) :- family(Role, Family), exotic(Role).
unsuited(Family) :- family(Role, Family), restricts(Concept, Role), exotic(Concept).
unsuited(Family) :- family(_, Family), only(_, Role, _), wide(Role).

needed(Family) :- asks(_, Role, _), family(Role, Family).
modal(Role) :- family(Role, Family), needed(Family), not unsuited(Family), not explicit.

merging :- nominal(_, _).
merging :- at_most(_, _, _, _, _).
merging :- functional(_), aliases.
merging :- functional(Role), chain(_, _, Role).
merging :- functional(_), names_successor(_, _).
merging :- functional(Role), inverse(_, Role).
merging :- functional(Role), implies(Lower, Role), plain(Lower).

% Successors on a modal role are never made, so only the others can go on for ever.
creates(Concept) :- asks(Concept, Role, _), not modal(Role).
creates(Concept) :- leads(Concept, Next), creates(Next).

% A concept is bounded if everything it leads to is. What is left lies on a cycle, or leads to one.
bounded(Concept) :- used(Concept), not creates(Concept).
bounded(Concept) :- used(Concept), bounded(Next) : leads(Concept, Next).
unrestricted(general) :- creates(top).
unrestricted(cycle) :- used(Concept), not bounded(Concept), not creates(top).

% A wide role may reach any node, and a transitive one every descendant. A merged node gains another's demands.
unrestricted(spatial) :- used(Concept), only(Concept, Role, _), wide(Role), creates(Concept).
unrestricted(transitive) :- used(Concept), only(Concept, Role, _), plain(Role), long_paths, creates(Concept).
long_paths :- transitive(_).
long_paths :- chain(_, _, _).
unrestricted(merging) :- merging, used(Concept), creates(Concept).

% A sparse role reaches every node that has a region. So its filler must not make a witness with a region.
pervasive(Filler) :- used(Concept), only(Concept, Role, Filler), sparse(Role, _).
pervasive(Next) :- pervasive(Concept), brings(Concept, Next).
passed_on(Next) :- pervasive(Concept), sends(Concept, Next), not only_sparse(Concept).
passed_on(Next) :- passed_on(Concept), leads(Concept, Next).
only_sparse(Concept) :- only(Concept, Role, _), sparse(Role, _).
unrestricted(spatial) :- passed_on(Concept), regional(Concept), pervasive(Maker), creates(Maker).

% Otherwise a concept concerns only the nodes that its own is related to, by an edge, a join or regions that meet.
reaches_afar :- attracts(Check), used(Check).
reaches_afar :- nominal(_, _).
reaches_afar :- foreign(_).
reaches_afar :- move(_, (beside(Other); to(Other); visit(Other)), _), Other != alone.
reaches_afar :- wide(_).
reaches_afar :- sparse(Role, _), test(Role, _, Label, _), member(Label, dc).

uses(regions) :- regional(_).
uses(values) :- check(_).
uses(defined_roles) :- restricts(_, Role), not plain(Role).
uses(features) :- functional(_).
uses(counting) :- at_least(_, _, _, _).
uses(counting) :- at_most(_, _, _, _, _).
uses(hierarchy) :- implies(Lower, Upper), plain(Lower), plain(Upper).
uses(transitive) :- transitive(_).
uses(chains) :- chain(_, _, _).
uses(inverses) :- inverse(_, _).
uses(nominals) :- nominal(_, _).
uses(nominals) :- names_successor(_, _).
uses(opaque) :- opaque(_).
uses(witnesses) :- used(Concept), creates(Concept).

trait(modal(Role)) :- modal(Role).
trait(merging) :- merging.
trait(contained(Role)) :- contained(Role).
trait(local) :- not reaches_afar.
trait(unrestricted(Cause)) :- unrestricted(Cause).
trait(uses(Construct)) :- uses(Construct).
