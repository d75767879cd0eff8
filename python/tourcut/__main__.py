"""The `tourcut` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Runs the command line, and returns its exit status."""
    # Python's handler would not run before the command is over. The command sets its own while it solves.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.run_command(["tourcut", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
