"""One module for each subcommand of `valvebook`."""
