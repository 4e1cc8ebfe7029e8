"""What the map in the browser fetches from the app. All of it is public; none is a day's data."""

from importlib.resources import files

from starlette.requests import Request
from starlette.responses import FileResponse, JSONResponse, Response
from starlette.routing import Route

from muster.home import ASSETS
from muster.output.basemap.world import country_outlines

_LEAFLET = files("xstatic.pkg.leaflet") / "data"
_FILES = {
    **{name: str(_LEAFLET / name) for name in ("leaflet.js", "leaflet.css")},
    **{
        name: str(ASSETS / "map" / name)
        for name in ("markers.js", "backdrop.js", "map.js", "map.css")
    },
}
SCRIPTS = [f"/muster/map/{name}" for name in _FILES if name.endswith(".js")]
STYLES = [f"/muster/map/{name}" for name in _FILES if name.endswith(".css")]
_KEEP_A_DAY = {"Cache-Control": "max-age=86400"}


def routes() -> list[Route]:
    return [
        Route("/muster/map/{name}", _file),
        Route("/muster/countries.json", _countries),
        Route("/muster/towns.json", _towns),
    ]


def _file(request: Request) -> Response:
    name = request.path_params["name"]
    if name not in _FILES:
        return Response(status_code=404)
    # Named here, since Windows may have .js registered as plain text.
    media_type = "text/javascript" if name.endswith(".js") else "text/css"
    return FileResponse(_FILES[name], media_type=media_type, headers={"Cache-Control": "no-cache"})


def _countries(request: Request) -> Response:
    return JSONResponse(country_outlines(), headers=_KEEP_A_DAY)


def _towns(request: Request) -> Response:
    return JSONResponse([])
