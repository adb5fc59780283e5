"""The rules that are left out are those that clingo's own parser shows to be dead."""

import pytest
from clingo import ast

from mereon.backends.solvers import program_loader, pruning


def predicates(node):
    found = []

    class Atoms(ast.Transformer):
        def visit_SymbolicAtom(self, atom):
            found.extend(one.symbol.name for one in atom.unpool())
            return atom

    Atoms()(node)
    return set(found)


def parsed(text):
    found = []
    ast.parse_string(text, found.append)
    return [one for one in found[1:] if one.ast_type != ast.ASTType.Comment]


@pytest.mark.parametrize("name", program_loader.shipped())
def test_each_statement_is_read_with_all_that_it_gives_and_no_more_than_it_needs(name):
    statements = pruning._statements(program_loader.source(name))
    assert [tree for one in statements for tree in parsed(one.text)] == parsed(program_loader.source(name))
    for one in statements:
        (tree,) = parsed(one.text)
        if tree.ast_type != ast.ASTType.Rule:
            assert not one.needs
            assert tree.ast_type != ast.ASTType.External
            continue
        plain = [part for part in tree.body if part.ast_type == ast.ASTType.Literal and part.sign == ast.Sign.NoSign]
        positive = [predicates(part) for part in plain if part.atom.ast_type == ast.ASTType.SymbolicAtom]
        assert one.gives >= predicates(tree.head)
        assert one.needs <= set().union(*positive)


def test_a_rule_goes_if_nothing_can_derive_what_it_needs():
    program = "a(X) :- b(X), not c. d :- a(_). e :- f(X) : g(X). % b."
    assert pruning.pruned((program,), "c.") == ("e :- f(X) : g(X).\n",)
    assert pruning.pruned((program,), "b(1).")[0].count(":-") == 3
