% The eight base relations of RCC8, described by four ties between regions. A tie is one of the relations connected,
% overlaps, part and interior (part), each of which implies those before it.
% Input:  nothing.
% Output: base/1, converse/2, signature/3, weakens/2, symmetric/1, horn/3, has_tie/3, under/2.

base(dc; ec; po; tpp; ntpp; tppi; ntppi; eq).

converse(dc, dc; ec, ec; po, po; eq, eq).
converse(tpp, tppi; tppi, tpp; ntpp, ntppi; ntppi, ntpp).

% The strongest ties that X Relation Y states: forward from X to Y, backward from Y to X. dc states none.
signature(ec, connected, forward).
signature(po, overlaps, forward).
signature(tpp, part, forward).
signature(ntpp, interior, forward).
signature(tppi, part, backward).
signature(ntppi, interior, backward).
signature(eq, part, forward).
signature(eq, part, backward).

weakens(interior, part; part, overlaps; overlaps, connected).
symmetric(connected; overlaps).

% horn(A, B, C): X A Y and Y B Z give X C Z. These six rules are the whole composition table.
horn(part, part, part).
horn(interior, part, interior).
horn(part, interior, interior).
horn(connected, part, connected).
horn(overlaps, part, overlaps).
horn(connected, interior, overlaps).

% Every tie that a relation implies.
has_tie(Relation, Tie, Way) :- signature(Relation, Tie, Way).
has_tie(Relation, Weaker, Way) :- has_tie(Relation, Tie, Way), weakens(Tie, Weaker).
has_tie(Relation, Tie, (forward; backward)) :- has_tie(Relation, Tie, _), symmetric(Tie).

% One relation is under another if the other has all its ties and more.
under(Lower, Upper) :-
    base(Lower), base(Upper), Lower != Upper, has_tie(Upper, Tie, Way) : has_tie(Lower, Tie, Way).
