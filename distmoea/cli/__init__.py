"""Private. The `distmoea` command."""

import codecs
import gc
import io
import signal
import sys
import traceback

from distmoea.cli.commands import app
from distmoea.core.errors import InputError, ObjectiveError


def main() -> None:
    # Being told to end unwinds like Ctrl-C does, so that what was started is stopped.
    for number in (signal.SIGTERM, getattr(signal, "SIGHUP", None)):
        if number and signal.getsignal(number) is not signal.SIG_IGN:
            signal.signal(number, lambda received, _: sys.exit(128 + received))
    codecs.register_error("distmoea", _stand_in)
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.encoding.lower() != "utf-8":
        sys.stdout.reconfigure(errors="distmoea")
    # A third of a short command's time went into searching the imported modules for garbage.
    gc.set_threshold(100_000)
    try:
        app(prog_name="distmoea")
    except (InputError, OSError) as error:
        if isinstance(error, ObjectiveError) and error.__cause__:
            traceback.print_exception(error.__cause__)
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
    finally:
        gc.freeze()


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    """For a character that the output's code page lacks. PlatEMO prints = for no difference."""
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    return "=" if character == "≈" else ascii(character)[1:-1], error.start + 1
