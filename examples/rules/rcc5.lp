% RCC5, which does not tell touching from being apart: discrete, partly overlapping, proper part, its inverse, equal.
base(dr; po; pp; ppi; eq).
identity(eq).
converse(dr, dr; po, po; pp, ppi; ppi, pp; eq, eq).

composition(eq, Relation, Relation) :- base(Relation).
composition(Relation, eq, Relation) :- base(Relation).
composition(dr, dr, Relation) :- base(Relation).
composition(po, po, Relation) :- base(Relation).
composition(pp, ppi, Relation) :- base(Relation).

composition(dr, (po; pp), (dr; po; pp)).
composition(dr, ppi, dr).
composition(po, (dr; ppi), (dr; po; ppi)).
composition(po, pp, (po; pp)).
composition(pp, dr, dr).
composition(pp, po, (dr; po; pp)).
composition(pp, pp, pp).
composition(ppi, dr, (dr; po; ppi)).
composition(ppi, po, (po; ppi)).
composition(ppi, pp, (po; pp; ppi; eq)).
composition(ppi, ppi, ppi).
