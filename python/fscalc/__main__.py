"""The `fsc` command, as the package installs it and as `python -m fscalc` runs it."""

import signal
import sys

from ._native import _command


def main() -> int:
    """Runs the command with the arguments of this process, and returns its exit code."""
    # Python's handler of Ctrl-C would act only after the native command has returned.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _command(["fsc", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
