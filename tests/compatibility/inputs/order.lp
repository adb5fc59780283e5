base(lt; eq; gt). identity(eq).
converse(lt, gt; gt, lt; eq, eq).
composition(eq, R, R; R, eq, R; R, R, R) :- base(R).
composition(lt, gt, R; gt, lt, R) :- base(R).
