"""Keeps a benchmark that runs Gaitweb's servers away from any Gaitweb that is in use."""

import os
import sys
from pathlib import Path

from gaitweb.embedded.folder import DataFolder

GAITWEB = (sys.executable, "-m", "gaitweb")


def keep_to(data: Path) -> DataFolder:
    """From here on, this process and its children know of no database, broker, store or mail but this folder's."""
    for name in [name for name in os.environ if name.startswith("GAITWEB_") or name.endswith("_URL")]:
        del os.environ[name]
    checkout = str(Path(__file__).resolve().parent.parent)
    os.environ.update(GAITWEB_DATA_DIR=str(data), DJANGO_SETTINGS_MODULE="gaitweb.settings", PYTHONPATH=checkout)
    return DataFolder.from_environment()
