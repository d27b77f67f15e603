"""The command line: parse, call an action, show. Heavy imports wait inside the commands."""
