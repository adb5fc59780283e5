"""Concrete domains: the numbers, strings, shapes and images that features take as values, and the tests on them.

`concrete_domain` has the interface of a domain, and `values` the list of them with the functions that procedures call.
The other modules are the domains and the mathematics behind them.
"""
