% What closed names, counted neighbours, fixpoints and defined subroles mean for the choice of procedure, and which
% further programs they need. Needs fragments.lp.
%
% Input:  what closed.lp, neighbours.lp, fixpoints.lp, steps.lp and denied_names.lp read of the concept table
%         above_defined(Role)    a plain role that includes a defined one
% Output: trait(program(Name)), and additions to the predicates of fragments.lp and trees.lp

#defined closed/1. #defined closed_role/3. #defined needs/4. #defined pool/2. #defined limit/5. #defined marks/3.
#defined fixpoint/2. #defined least/1. #defined alternating/2. #defined steps/3. #defined above_defined/1.
#defined denied_name/2.

% A closed name holds only of named individuals, which may be anywhere.
intricate(Concept) :- closed(Concept).
reaches_afar :- closed(_).
reaches_afar :- pool(_, _).
merging :- closed(_), aliases.

intricate(Concept) :- needs(Concept, _, _, _).
asks(Concept, Role, Filler) :- needs(Concept, _, Role, Filler), not pool(Concept, _).
restricts(Concept, Role) :- needs(Concept, _, Role, _).
sends(Concept, (Role; Filler; top)) :- needs(Concept, _, Role, Filler).

brings(Concept, Marking) :- marks(Concept, _, Marking).
brings(Marker, Negation) :- marks(Concept, Marker, _), limit(Concept, _, _, _, Negation).
merging :- limit(_, _, _, _, _).

% The program for one node takes a cycle for a success, which is right only for a greatest fixpoint.
intricate(Concept) :- least(Concept).

% A value restriction on a role above a defined one reaches nodes that are no successors in the tree.
intricate(Role) :- above_defined(Role).
unrestricted(spatial) :- used(Concept), limits(Concept, Role, _), above_defined(Role), creates(Concept).

denies(Concept) :- denied_name(Concept, _).
reaches_afar :- denied_name(_, _).

uses(closed) :- closed(_).
uses(counting) :- needs(_, Number, _, _), Number > 1.
uses(counting) :- limit(_, _, _, _, _).
uses(fixpoints) :- fixpoint(_, _).
uses(opaque) :- alternating(_, _).
uses(hierarchy) :- above_defined(_).
uses(nominals) :- denied_name(_, _).

trait(program(closed)) :- closed(_).
trait(program(neighbours; evident)) :- needs(_, _, _, _).
trait(program(neighbours; evident)) :- limit(_, _, _, _, _).
trait(program(fixpoints; evident)) :- least(_).
trait(program(spreading)) :- fixpoint(_, _).
trait(program(steps; spreading)) :- steps(_, _, _).
trait(program(denied_names)) :- denied_name(_, _).
