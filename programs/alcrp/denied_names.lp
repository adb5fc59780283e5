% A nominal that is only denied. No node has to be merged for it, so it needs none of identity.lp. Needs concepts.lp.
%
% Input:  denied_name(Concept, Node)    the concept holds of all but the node
% Output: a constraint

#defined denied_name/2.

#program search.

:- denied_name(Concept, Node), holds(Node, alone, Concept).
