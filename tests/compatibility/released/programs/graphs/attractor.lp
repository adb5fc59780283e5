% The positions from which one player of a parity game can force the play to some seeds.
%
% Input:  seed(Position), needs(Position, Weight), input(Position, Other, Weight)
% Output: attracted(Position)

#defined seed/1. #defined needs/2. #defined input/3.

attracted(Position) :- seed(Position).
attracted(Position) :- needs(Position, Needed), Needed <= 0.
attracted(Position) :- attracted(Other), input(Position, Other, Weight), needs(Position, Needed), Weight >= Needed.
attracted(Position) :- needs(Position, Needed), Needed > 1,
    #sum { Weight, Other : input(Position, Other, Weight), attracted(Other) } >= Needed.

#show attracted/1.
