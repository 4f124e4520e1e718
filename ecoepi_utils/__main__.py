"""`python -m ecoepi_utils` is the `ecoepi` command."""

from ecoepi_utils.commands.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
