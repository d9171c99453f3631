"""The command that exports a result."""
