"""Opens a filtered workbook whose demand is not plainly named, and takes the remedies. This runs inside QGIS."""

from mornings import open_orders


def filtered_orders(desk):
    yield from desk.open_dock()
    yield from open_orders(desk, "orders.xlsx")
    yield from desk.enter("depot_text", "117, 36.65")
    yield from desk.enter("capacity", 100)
    seen = []
    for button in ("plan", "remedy_skip_hidden", "remedy_demand_field"):
        yield from desk.click(button)
        yield from desk.idle()
        seen.append({stop["id"]: stop["demand"] for stop in desk.records("stops")})
    return seen
