"""Answers `conflicts`: lists the minimal sets of assertions that the axioms contradict.

An assertion is one conjunct of a fact or of a mapped row. The stated values of an individual are its *record*. The
record counts in every set that names the individual, and it is also an assertion by itself. A closed name stays
confined to the members that the whole knowledge base states, with their records.

| module | job |
|---|---|
| `stated_data` | sorts the facts into records and other assertions, and finds features with two values |
| `relativisation` | rewrites the axioms so that they ignore an individual until it is assumed to be present |
| `enumeration` | makes the assertions assumptions of the tableau, and finds their minimal unsatisfiable subsets |
| `elimination` | breaks up components whose conflicts only hang together by choices |
| `conflict_finder` | joins those steps, and finds the rows and the axioms of each conflict |
| `procedure` | the entry in the list of procedures |
"""
