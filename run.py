"""Install Muster into .venv if need be, then start it.

python run.py             the dashboard
python run.py test        the tests; further arguments go to pytest
python run.py solve ...   any other `muster` command
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)


def install(requirements: str) -> None:
    """Does nothing, and so needs no network, when these requirements are already installed."""
    lists = sorted({"requirements.txt", requirements})
    digest = hashlib.sha256(b"".join((ROOT / name).read_bytes() for name in lists)).hexdigest()
    stamp = ENVIRONMENT / f"{requirements}.installed"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == digest:
        return
    print("Installing what Muster needs. This takes a few minutes, once.", file=sys.stderr)
    if not PYTHON.exists() or _run("-m", "pip", "--version", quiet=True):
        venv.create(ENVIRONMENT, clear=True, with_pip=True, symlinks=os.name != "nt")
    options = ["--quiet", "--disable-pip-version-check", "--requirement", str(ROOT / requirements)]
    if _run("-m", "pip", "install", *options):
        sys.exit("The installation failed. Check the internet connection and run this again.")
    _run("-m", "compileall", "-q", "muster", "solvers", folder=ROOT)
    stamp.write_text(digest)


def _run(*arguments: str, folder: Path | None = None, quiet: bool = False) -> int:
    path = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    command, environment = [str(PYTHON), *arguments], os.environ | {"PYTHONPATH": path}
    return subprocess.run(command, cwd=folder, env=environment, capture_output=quiet).returncode


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("Muster needs Python 3.11 or later; 3.12 adds real roads. See python.org.")
    if arguments[:1] == ["test"]:
        install("requirements-dev.txt")
        return _run("-m", "pytest", *arguments[1:], folder=ROOT)
    install("requirements.txt")
    if os.name != "nt":
        # Becoming the command lets signals, such as Ctrl+C or a service's stop, reach it.
        os.environ["PYTHONPATH"] = str(ROOT)
        os.execv(PYTHON, [str(PYTHON), "-m", "muster", *arguments])
    return _run("-m", "muster", *arguments)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
