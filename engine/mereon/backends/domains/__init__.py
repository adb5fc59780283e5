"""Concrete domains: what is known of the values that features take."""
