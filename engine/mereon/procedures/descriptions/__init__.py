"""Queries on a description base: a list of named concepts that can be selected from, sorted and projected.

The algebra is that of Pound, Toman, Weddell and Wu. Every step comes down to subsumption tests, which the tableau
answers. `description_base` is the way in, `algebra` plans and runs a query, and `oracle` answers its tests.
"""
