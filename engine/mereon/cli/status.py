"""The exit statuses of the command."""

ANSWERED, EXPECT_FAILED, BAD_INPUT, UNKNOWN = 0, 1, 2, 3
INTERRUPTED, PIPE_CLOSED = 130, 141
