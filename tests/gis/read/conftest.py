import numpy as np
import pytest
from barrier_routes.gis.interop.memory import memory_layer
from barrier_routes.gis.jobs.job import Job, MapPoint
from barrier_routes.gis.jobs.reading import read_inputs
from barrier_routes.gis.read.imported import imported_features
from barrier_routes.gis.read.options import ReadOptions
from barrier_routes.gis.read.source import Source, file_source, layer_source
from barrier_routes.solver.cache import StageCache
from barrier_routes.solver.progress import Progress


class Read:
    """What a job makes of its inputs, before anything is planned."""

    def __init__(self, inputs, earlier_warnings=()):
        self.city, self.retailers, self.table = inputs.city, inputs.retailers, inputs.retailers.table
        self.ids, self.demand = self.retailers.ids, self.retailers.demand.tolist()
        self.places = [tuple(xy) for xy in self.retailers.xy.round(6).tolist()]
        self.warnings = {}
        for each in (*earlier_warnings, *inputs.warnings):
            self.warnings[each.code] = f"{self.warnings.get(each.code, '')} {each.message}".strip()

    def __getitem__(self, field):
        return self.table.column(field)


@pytest.fixture
def read(qgis_app):
    """Reads files or sources as the command does; with `copied`, by way of the dock's copy of the file."""

    def call(retailers, barriers=(), depot=(117, 36.65, ""), copied=False, **options):
        def source(given):
            return given if isinstance(given, Source) else file_source(str(given))

        retailers, warnings, options = source(retailers), (), ReadOptions(**options)
        if copied:
            feature_set, warnings = imported_features(
                retailers, options, Progress(), [np.array(depot[:2])] if depot else []
            )
            retailers = layer_source(memory_layer(feature_set, retailers.label))
        job = Job(retailers, list(map(source, barriers)), depot=depot and MapPoint(*depot), options=options)
        return Read(read_inputs(job, StageCache(), Progress()), warnings)

    return call


@pytest.fixture(params=["command", "dock"])
def read_either_way(read, request):
    return lambda *arguments, **options: read(*arguments, copied=request.param == "dock", **options)
