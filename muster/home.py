"""Where Muster keeps what it stores, and where it finds the files it ships with."""

import os
from pathlib import Path

from platformdirs import user_data_path

_PACKAGE = Path(__file__).parent
# A wheel carries app.py, pages/, data/ and assets/ inside the package; a clone has them beside it.
SHIPPED = _PACKAGE if (_PACKAGE / "app.py").exists() else _PACKAGE.parent
ASSETS = SHIPPED / "assets"
SAMPLES = SHIPPED / "data" / "samples"


def home() -> Path:
    chosen = os.environ.get("MUSTER_HOME")
    return Path(chosen).expanduser().absolute() if chosen else user_data_path("muster", False)


def cache_kernels_at_home() -> None:
    """Keep compiled solvers with the user's data, since the install may be read-only."""
    os.environ.setdefault("NUMBA_CACHE_DIR", str(home() / "kernels"))
