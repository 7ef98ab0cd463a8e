from hazard_core.cli import main

raise SystemExit(main())
