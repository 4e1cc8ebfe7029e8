"""Starting the dashboard from the command line, with the same settings from any folder."""

import runpy
import socket
import threading
import time
import tomllib
import webbrowser

from muster.access.policy import require_safe_listening
from muster.findings import refusal
from muster.home import SHIPPED
from muster.i18n import Text, _
from muster.store import store

USUAL_PORT = 8501
_PORTS_TO_TRY = 50
_EVERYWHERE = ("0.0.0.0", "::", "")


def launch(host: str, port: int | None, *, open_browser: bool) -> None:
    require_safe_listening([host])
    store().days.entries()  # A damaged or newer store is reported before anything starts.
    port = _free_port(host, port)
    sections = tomllib.loads((SHIPPED / ".streamlit" / "config.toml").read_text("utf-8"))
    config = {
        f"{name}.{key}": value for name, part in sections.items() for key, value in part.items()
    }
    config |= {
        "server.address": host,
        "server.port": port,
        "server.headless": True,
        "logger.hideWelcomeMessage": True,
        "global.developmentMode": False,
    }
    reachable = "127.0.0.1" if host in _EVERYWHERE else host
    threading.Thread(target=_announce, args=(reachable, port, open_browser), daemon=True).start()
    runpy.run_path(str(SHIPPED / "app.py"))["app"].run(config=config)


def _free_port(host: str, wanted: int | None) -> int:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    for port in range(USUAL_PORT, USUAL_PORT + _PORTS_TO_TRY) if wanted is None else [wanted]:
        try:
            with socket.create_server((host, port), family=family) as trial:
                return int(trial.getsockname()[1])
        except OSError:
            continue
    cause = Text(
        "Muster cannot listen on {host}, port {port:d}.", host=host, port=wanted or USUAL_PORT
    )
    raise refusal(cause, Text("Check the address, or choose another port with --port."))


def _announce(host: str, port: int, open_browser: bool) -> None:
    while True:
        try:
            socket.create_connection((host, port), timeout=1).close()
            break
        except OSError:
            time.sleep(0.2)
    url = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
    print(_("Muster is running at {url}. Press Ctrl+C to stop it.", url=url), flush=True)
    if open_browser:
        webbrowser.open(url)
