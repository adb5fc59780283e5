"""`python -m mereon`, which is the same as the command."""

from mereon.cli.command import main

raise SystemExit(main())
