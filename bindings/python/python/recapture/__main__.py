"""The `recapture` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Runs the command with this process's arguments, and gives its exit status."""
    # Python's own handler would keep Ctrl-C waiting until the command had finished.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(["recapture", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
