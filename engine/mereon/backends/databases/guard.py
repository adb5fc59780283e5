"""Checks that the SQL after `from sql` is one SELECT that only reads, and lists the tables that it uses."""

import logging
import re
from typing import NamedTuple

import sqlglot
from sqlglot import exp
from sqlglot.errors import ParseError, SqlglotError
from sqlglot.tokenizer_core import TokenType

from mereon.backends.databases.protocol import DatabaseError

_WRITING = (exp.DML, exp.DDL, exp.Command, exp.Into, exp.Lock)
# Functions that reach files, other servers, settings or code, which a read-only transaction does not stop.
_REACHING = re.compile(
    r"read_\w+|\w+_scan|st_read\w*|glob|sniff_csv|query\w*|json_execute\w*|dblink\w*|lo_\w+|pg_(?!typeof)\w+"
    r"|set_config|setval|nextval|(try_)?reflect|java_method|\w*checkpoint|\w+able_(logging|profiling)|write_log"
)


class CheckedQuery(NamedTuple):
    """A user's SELECT that has passed the check, with what is known of its form."""

    text: str  # without a closing semicolon
    tables: list[str]  # that it reads, apart from its own common table expressions
    ordered: bool  # whether it has ORDER BY
    plain: bool  # whether it only filters one table


def checked(text: str, dialect: str) -> CheckedQuery:
    logging.getLogger("sqlglot").setLevel(logging.ERROR)
    try:
        trees = [tree for tree in sqlglot.parse(text, dialect) if tree and not isinstance(tree, exp.Semicolon)]
        ends = [token.start for token in sqlglot.tokenize(text, dialect) if token.token_type == TokenType.SEMICOLON]
    except ParseError as error:
        near = error.errors[0]["highlight"] if error.errors else ""
        raise DatabaseError(f"this SQL does not parse{f' near `{near}`' if near else ''}") from None
    except SqlglotError:
        raise DatabaseError("this SQL does not parse; a quote or a comment may be open") from None
    if len(trees) != 1 or not isinstance(tree := trees[0], exp.Query) or tree.find(*_WRITING):
        raise DatabaseError("`from sql` takes one SELECT that only reads")
    for call in tree.find_all(exp.Func):
        name = (call.name if isinstance(call, exp.Anonymous) else call.sql_name()).lower()
        if _REACHING.fullmatch(name):
            raise DatabaseError(f"`from sql` cannot call {name}; to read a file, declare it with `table`")
    own = {one.alias.casefold() for one in tree.find_all(exp.CTE)}
    tables = [one.name for one in tree.find_all(exp.Table) if one.name and not one.db]
    outer = [name for name in dict.fromkeys(tables) if name.casefold() not in own or _shadows(tree, name)]
    plain = isinstance(tree, exp.Select) and len(tables) == 1 and not tree.find(exp.Group, exp.Distinct, exp.Window)
    return CheckedQuery(text[: ends[0]] if ends else text, outer, bool(tree.args.get("order")), plain)


def _shadows(tree: exp.Query, name: str) -> bool:
    """Whether a common table expression reads the table whose name it takes."""
    return any(
        cte.alias.casefold() == name.casefold() == table.name.casefold()
        for cte in tree.find_all(exp.CTE)
        if not (cte.parent and cte.parent.args.get("recursive"))
        for table in cte.find_all(exp.Table)
    )
