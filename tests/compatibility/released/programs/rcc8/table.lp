% The composition table of RCC8: the plain reference for the Horn rules, and the form in which to write another
% calculus. Needs base/1 and converse/2 from relations.lp.
% Input:  nothing.
% Output: identity/1, composition/3.

identity(eq).

% composition(A, B, C): where X A Y and Y B Z, it may be that X C Z.
composition(eq, Relation, Relation) :- base(Relation).
composition(Relation, eq, Relation) :- base(Relation).
composition(dc, dc, Relation) :- base(Relation).
composition(po, po, Relation) :- base(Relation).
composition(ntpp, ntppi, Relation) :- base(Relation).

composition(dc, (ec; po; tpp; ntpp), (dc; ec; po; tpp; ntpp)).
composition(dc, (tppi; ntppi), dc).

composition(ec, dc, (dc; ec; po; tppi; ntppi)).
composition(ec, ec, (dc; ec; po; tpp; tppi; eq)).
composition(ec, po, (dc; ec; po; tpp; ntpp)).
composition(ec, tpp, (ec; po; tpp; ntpp)).
composition(ec, ntpp, (po; tpp; ntpp)).
composition(ec, tppi, (dc; ec)).
composition(ec, ntppi, dc).

composition(po, (dc; ec; tppi; ntppi), (dc; ec; po; tppi; ntppi)).
composition(po, (tpp; ntpp), (po; tpp; ntpp)).

composition(tpp, dc, dc).
composition(tpp, ec, (dc; ec)).
composition(tpp, po, (dc; ec; po; tpp; ntpp)).
composition(tpp, tpp, (tpp; ntpp)).
composition(tpp, ntpp, ntpp).
composition(tpp, tppi, (dc; ec; po; tpp; tppi; eq)).
composition(tpp, ntppi, (dc; ec; po; tppi; ntppi)).

composition(ntpp, (dc; ec), dc).
composition(ntpp, (po; tppi), (dc; ec; po; tpp; ntpp)).
composition(ntpp, (tpp; ntpp), ntpp).

composition(tppi, dc, (dc; ec; po; tppi; ntppi)).
composition(tppi, ec, (ec; po; tppi; ntppi)).
composition(tppi, po, (po; tppi; ntppi)).
composition(tppi, tpp, (po; tpp; tppi; eq)).
composition(tppi, ntpp, (po; tpp; ntpp)).
composition(tppi, tppi, (tppi; ntppi)).
composition(tppi, ntppi, ntppi).

composition(ntppi, dc, (dc; ec; po; tppi; ntppi)).
composition(ntppi, (ec; po; tpp), (po; tppi; ntppi)).
composition(ntppi, ntpp, (po; tpp; ntpp; tppi; ntppi; eq)).
composition(ntppi, (tppi; ntppi), ntppi).
