"""Finds the *conflicts* among assumptions: the minimal sets of them that have no model together with the facts.

An *assumption* is a numbered set of assertions that the solver can switch on. A conflict is a minimal unsatisfiable
subset (MUS) of the assumptions, with the facts as hard constraints. Entailment is the simplest case: `a : C` is
entailed if the assumption `a : not C` is a conflict by itself.

There are two kinds of assumption. Any number of *shared* ones may be on together, as the conclusions of defaults are.
A *query* assumption is on with shared ones only, never with another query.

| module | job |
|---|---|
| `conflict_search` | the loop that grounds the tableau, enumerates conflicts, and refines the ground program |
| `slicing`, `decomposition` | cut the ground program into components that can be solved independently |
| `exploration` | enumerates the conflicts of one component |
| `symmetries` | answers a query about one individual from the same query about a symmetric one |
| `islands`, `conflict_cache`, `records` | reuse the conflicts that earlier searches found among the same individuals |
"""
