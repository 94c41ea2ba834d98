"""The records, a module for each family. Each module lists its own in `RECORDS`."""
