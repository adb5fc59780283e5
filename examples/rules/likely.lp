% Two cities that touch would be one, and of the other hypotheses those with the least water are the best.
:- instance(One, "city"), instance(Other, "city"), rcc8(One, ec, Other).
#minimize { Size, Lake : instance(Lake, "lake"), value(Lake, "hectares", Size) }.

waterfront(City) :- instance(City, "city"), rcc8(City, ec, Lake), instance(Lake, "lake").
#show waterfront/1.
