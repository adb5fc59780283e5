dry(X) :- individual(X), not instance(X, "Water").
#minimize { 1, X : dry(X) }.
#show dry/1.
