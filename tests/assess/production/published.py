"""The inputs and printed results of the ASPIC runs in three SEDAR reports."""

from functools import cache

from otolith.assess.production import ProductionData, fit_production
from tests.replays.printed import rows


def _data(table, yields, indices):
    def column(name):
        return [row[name] for row in table]

    series = {name: column(heading) for name, heading in indices.items()}
    return ProductionData.from_arrays(column("year"), column(yields), series)


def gag_data(run):
    indices = {name: f"{name}_index" for name in ("headboat", "handline", "mrfss")}
    return _data(rows("gag-2006", "aspic_inputs", run), "yield_mt", indices)


@cache
def gag(run):
    bounds = {"msy_bounds": (100, 2000), "k_bounds": (1200, 40000), "max_f": 4}
    return fit_production(gag_data(run), b1_over_k=0.9, **bounds)


@cache
def black_sea_bass(run, b1_over_k=None):
    table = rows("black-sea-bass-2005", "aspic_inputs", run)
    indices = {heading.partition("_kg_")[0]: heading for heading in table[0] if "_kg_" in heading}
    bounds = {"msy_bounds": (200, 2e5), "k_bounds": (1000, 1.5e6), "max_f": 4}
    data = _data(table, "yield_from_landings_tables_mt", indices)
    return fit_production(data, b1_over_k=b1_over_k, **bounds)


@cache
def red_snapper(b1_over_k=None, k_bounds=(8e6, 9e7)):
    indices = {name: f"{name}_index" for name in ("headboat", "comm_lines")}
    data = _data(rows("red-snapper-2010", "aspic_input"), "removals_lb", indices)
    return fit_production(data, b1_over_k=b1_over_k, msy_bounds=(8e3, 7e6), k_bounds=k_bounds)
