"""The `classfile` command. Only its `server` subcommand imports pygls."""
