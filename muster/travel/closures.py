"""The areas that no route may enter."""

from muster.day import Day
from muster.report import Area


def closure_areas(day: Day) -> list[Area]:
    """The closures that are switched on, as a map draws them."""
    if not day.records.get("closures"):
        return []
    import shapely

    return [
        Area(
            closure.name,
            [[(y, x) for x, y in shapely.get_coordinates(r)] for r in shapely.get_rings(polygon)],
        )
        for closure in day.records["closures"]
        for polygon in shapely.get_parts(shapely.from_wkt(closure.text("geometry"), "ignore"))
    ]
