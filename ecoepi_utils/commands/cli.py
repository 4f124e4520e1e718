"""The `ecoepi` command: arguments in, one plain message and an exit status out.

Each command is a module of this package with `add_parser(subparsers)`, which sets `run(args)` as its
parser's default. Those modules import heavy libraries only inside `run`, so that `--help` is instant.
"""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Sequence
from difflib import get_close_matches
from importlib import import_module
from typing import Any, NoReturn

from ecoepi_utils.errors import EcoepiError, InputError

# In the order of `ecoepi --help`.
COMMANDS = [
    "figures",
    "init",
    "simulate",
    "equilibria",
    "bifurcations",
    "fate",
    "report",
    "export",
    "assignments",
    "grade",
]

FAILED, BAD_INPUT = 1, 2
# What a shell reports for a process that SIGINT or SIGPIPE ended.
INTERRUPTED, BROKEN_PIPE = 130, 141


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see '{self.prog} --help')")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> NoReturn:
        from importlib.metadata import version

        print("ecoepi", version("ecoepi"))
        parser.exit()


def _parse(argv: Sequence[str]) -> argparse.Namespace:
    parser = _Parser(
        prog="ecoepi",
        description="Rebuild the papers' figures, or analyse a population model of your own.",
        epilog="'ecoepi COMMAND --help' describes a command.",
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    parser.set_defaults(run=lambda _: parser.print_help())
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name in COMMANDS:
        import_module(f"{__package__}.{name}").add_parser(subparsers)
    if argv and not argv[0].startswith("-") and argv[0] not in subparsers.choices:
        nearest = get_close_matches(argv[0], subparsers.choices, n=1)
        parser.error(f"unknown command {argv[0]!r}" + (f"; did you mean {nearest[0]!r}?" if nearest else ""))
    return parser.parse_args(argv)


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    print(f"ecoepi: warning: {message}", file=sys.stderr)


def _fail(message: object, status: int) -> int:
    print(f"ecoepi: {message}", file=sys.stderr)
    return status


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status: 0 done, 1 failed, 2 bad input, 130 interrupted."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Names may be Greek, and a console in a legacy code page must not turn that into a crash.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            args = _parse(sys.argv[1:] if argv is None else argv)
            status = args.run(args) or 0
            sys.stdout.flush()
            return status
    except InputError as error:
        return _fail(f"error: {error}", BAD_INPUT)
    except EcoepiError as error:
        return _fail(f"error: {error}", FAILED)
    except KeyboardInterrupt:
        return _fail("interrupted", INTERRUPTED)
    except BrokenPipeError:
        # Python flushes once more at exit, and would report the same broken pipe there.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BROKEN_PIPE
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        return _fail(f"error: {place}{error.strerror or error}", FAILED)
    except MemoryError:
        return _fail("error: out of memory; ask for fewer points or a smaller model", FAILED)
