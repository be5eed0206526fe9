"""Providers' records as the trips and specimens that estimation steps read."""

import pytest

from otolith.assess.preparation.trips import catches_of, trips_of
from otolith.stock_file import read_stock_file
from otolith.warehouse.inputs import read_inputs
from tests.flows.estimating import edit, production_stock
from tests.flows.support import starter

RULES = """records:
  species: {logbook: 1423, headboat: 29, survey: A265, tip: 167759}
  states: [NC, SC]
  samples: {length_from: {fork: {slope: 1.1}}}
whole_per_gutted: 1.25
"""
RECORDS = {
    "logbook": """schedule,landed,state,area,gear,lines,hooks_per_line,hours,species,totlbs,gutted
1,2001-05-20,NC,3477,H,2,3,10,1423,120,
1,2001-05-20,NC,3477,H,2,3,10,3765,900,
2,2001-11-02,SC,3279,H,1,2,5,3765,40,
3,2002-01-15,SC,3279,H,1,1,20,1423,,80
4,2002-01-15,GA,3180,H,1,1,20,1423,500,
""",
    "headboat": """year,month,state,trip,species,landed,angler_days
2001,5,NC,1,029,40,20
2001,5,NC,1,10,300,20
2001,11,SC,2,10,7,5
2002,1,SC,3,29,25,5
2002,1,GA,4,29,9,5
2002,1,SC,,29,9000,800
""",
    "survey": """project,collection,date,species,fish,minutes
traps,1,2001-05-20,A265,3,90
traps,1,2001-05-20,A177,30,90
traps,2,2001-11-02,,,90
traps,3,2002-01-15,A265,5,60
""",
}


@pytest.mark.parametrize(
    ("source", "species"), [("logbook", 1423), ("headboat", 29), ("survey", "a265")]
)
def test_each_source_gives_a_catch_rate_for_each_trip_in_the_stocks_area(tmp_path, source, species):
    production_stock(folder := tmp_path / "stock")
    (folder / "trips.csv").write_text(RECORDS[source], encoding="utf-8")
    step = f"{{source: {source}, species: {species}, terms: [season]}}"
    edit(folder, "data: {", f"{RULES}data: {{{source}: trips.csv, ")
    edit(folder, "production:", f"standardisation: {{from_trips: {{made: {step}}}}}\nproduction:")
    stock_file = read_stock_file(folder)
    asked = stock_file.stock.standardisation.from_trips["made"]
    trips = trips_of(catches_of("made", asked, read_inputs(stock_file).records[source]), asked)
    found = [(row["year"], row["season"], row["cpue"]) for row in trips.to_pylist()]
    assert found == [(2001, 2, 2), (2001, 4, 0), (2002, 1, 5)]


def test_sampled_fish_join_the_specimens(tmp_path):
    folder = starter(tmp_path / "stock")
    (folder / "own.csv").write_text("fleet,tl_mm,age\nTrawl Survey,300,2\n", encoding="utf-8")
    (folder / "tip.csv").write_text(
        """id,year,state,gear,species,length_mm,length_type,weight_kg,condition,mature,random,quantity
1,2001,NC,hand line,167759,500,fork,1.5,gutted,Y,,2
1,2001,NC,hand line,167759,900,total,,,,N,
2,2001,GA,hand line,167759,700,total,,,,,
3,2001,NC,hand line,168853,600,total,,,,,
""",
        encoding="utf-8",
    )
    steps = "life_history: {sampled_fish: true, catch_curves: {}}"
    edit(folder, "\ndata:", f"\n{RULES}{steps}\ndata:\n  tip: tip.csv\n  specimens: own.csv\n")
    fish = read_inputs(read_stock_file(folder)).records["specimens"]
    columns = ["fleet", "total_length_mm", "fork_length_mm", "gutted_weight_kg", "mature"]
    sampled = ("handline", pytest.approx(550), 500, 1.5, "yes")
    assert [tuple(row.values()) for row in fish.select(columns).to_pylist()] == [
        ("trawl_survey", 300, None, None, None),
        sampled,
        sampled,
    ]
