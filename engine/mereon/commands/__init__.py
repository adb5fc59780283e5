"""The subcommands. Each module has `main(options)`, which returns the exit status."""

ANSWERED, EXPECT_FAILED, BAD_INPUT, UNKNOWN = 0, 1, 2, 3
