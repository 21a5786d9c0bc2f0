"""What programs may rely on. Add to public_surface.json; never take anything out of it."""

import dataclasses
import inspect
import json
import re

from barrier_routes import solver
from barrier_routes.cli.arguments import parser
from barrier_routes.provider.provider import Provider
from barrier_routes.solver import findings
from barrier_routes.solver.model import results
from osgeo import ogr
from source_tree import ROOT
from synthetic import shops_csv

PINNED = ROOT / "tests/project/public_surface.json"


def python_names():
    found = {}
    returned = [results.Region, results.Border, results.Crossing, results.Split, results.Cut, results.Route]
    returned += [results.Suggestion, results.Violation]
    for thing in [*(getattr(solver, name) for name in solver.__all__), *returned, findings.Finding]:
        parameters = inspect.signature(thing).parameters.values()
        names = [each.name + ("" if each.default is each.empty else f"={each.default!r}") for each in parameters]
        if dataclasses.is_dataclass(thing):
            names += [name for name, value in vars(thing).items() if isinstance(value, property)]
        found[thing.__name__] = " ".join(names)
    return {"exported": " ".join(solver.__all__), **found}


def flags():
    commands = parser()._subparsers._group_actions[0].choices
    return {name: " ".join(sorted(command._option_string_actions)) for name, command in commands.items()}


def processing():
    provider = Provider()
    provider.refreshAlgorithms()
    return {
        each.id(): " ".join(sorted({part.name() for part in (*each.parameterDefinitions(), *each.outputDefinitions())}))
        for each in provider.algorithms()
    }


def outputs(command, folder):
    shops_csv(folder / "shops.csv", [("1", "a", 117, 36.6, 1)], "id,van,lon,lat,demand")
    usual = {"retailers": "shops.csv", "depot": "117,36.65", "capacity": 9, "no_numba": True}
    found = {}
    for name, given in {
        "divide": {"retailers": "shops.csv"},
        "plan": {**usual, "keep_field": "van"},
        "price": {**usual, "route_field": "van", "compare": True},
        "sample": {"retailers": 5},
    }.items():
        found[f"{name} summary"] = " ".join(command(name, out=f"{name}.gpkg", **given).summary)
        for layer in (source := ogr.Open(f"{name}.gpkg")):
            if layer.GetName() != "layer_styles":
                ours = (field.name for field in layer.schema if field.name not in ("van", "lon", "lat"))
                found[f"{name} {layer.GetName()}"] = " ".join(ours)
        del source
    return found


def test_the_surface_is_as_pinned(command, tmp_path):
    found = {
        "python": python_names(),
        "flags": flags(),
        "processing": processing(),
        "outputs": outputs(command, tmp_path),
    }
    assert found == json.loads(PINNED.read_text())


def test_the_reference_names_all_of_it():
    words = set(re.findall(r"[\w:-]+", (ROOT / "docs/reference.md").read_text(encoding="utf-8").lower()))
    words |= {word.lstrip("-").replace("-", "_") for word in words}
    for part, entries in json.loads(PINNED.read_text()).items():
        for owner, names in entries.items():
            missing = {name.split("=")[0].lower() for name in names.split()} - words - {"-h"}
            assert not missing, (part, owner)
