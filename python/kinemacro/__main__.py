"""The `kinemacro` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Runs the command with the arguments of the process, and returns its exit status."""
    # Python would act on Ctrl-C only once the command had returned.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command(["kinemacro", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
