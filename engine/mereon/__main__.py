from mereon.cli import main

raise SystemExit(main())
