"""One module for each command, with a function `run`. Heavy imports stand inside it, to keep `--help` quick."""
