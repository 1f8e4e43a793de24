"""Ends a command as the launcher promises: one line for a failure, and the right exit status."""

import os
import sys
from collections.abc import Callable
from typing import NoReturn

from .project import Failure


def run_command(main: Callable[[], int | None]) -> NoReturn:
    try:
        sys.exit(main())
    except Failure as failure:
        print(f"bloomgate: {failure}", file=sys.stderr)
        sys.exit(failure.exit_code)
    except KeyboardInterrupt:
        # Threads would carry on; leaving the namespaces ends all that the command started.
        os._exit(130)
