"""Keeps graphics drivers from printing into a notebook or a cluster's log."""

import os
import sys

# Read by Mesa, which holds most of Linux's drivers.
QUIET_SETTINGS = {"NODEVICE_SELECT": "1", "EGL_LOG_LEVEL": "fatal"}


def silence_missing_desktop() -> None:
    """Mesa complains on stderr if there is no desktop, which computing never needs.

    This runs on import, because it is unsafe to change the environment once the
    module's threads may be reading it.
    """
    has_desktop = os.path.isabs(os.environ.get("XDG_RUNTIME_DIR", ""))
    if sys.platform == "linux" and not has_desktop:
        for name, value in QUIET_SETTINGS.items():
            os.environ.setdefault(name, value)
