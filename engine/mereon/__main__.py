from mereon.cli.command import main

raise SystemExit(main())
