"""Plain, slow readings of the semantics, which share nothing with the engine but its parser and trees."""
