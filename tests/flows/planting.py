"""The very small simulated stock, with an amount of its own in each kind of confidential cell."""

import shutil

from otolith.examples.simulated import TINY, write_simulated
from tests.examples.simulated.test_planted_faults import Records
from tests.flows.estimating import edit
from tests.flows.support import starter

DEALER, VESSEL, TRIP = "Quokka Fish House", "Miss Zyzzyva", "Trip Xylo"
LONGLINE_LB = {2016: 437.19, 2023: 61_873.41}
HEADBOAT_LANDED, HEADBOAT_RELEASED, LOGBOOK_RELEASED = 18_347, 7_219, 9_133
SMALLER_FISH = 0.8317

_SETTINGS = f"""
# The longline's landings of 2016 are {LONGLINE_LB[2016]} lb, all of {DEALER}.
acknowledged:
  - check: unit_slip
    subject: longline landings
    reason: "{DEALER} did buy only {LONGLINE_LB[2016]} lb in 2016."
life_history: {{catch_curves: {{fleets: [handline]}}}}
standardisation:
  from_trips:
    handline: {{source: logbook, species: 9901, gears: [H], terms: [vessel], select_by: keep_all}}
projections: {{paths: 0, standard: [f_current], management_years: 1}}
retrospective: {{peels: 0}}
diagnostics:
  {{jitter: false, self_test: false, profiles: false, hindcast: false, leave_one_out: false,
   reweighting: false, missing_catch: false, age_structured_production: false, sensitivities: {{}}}}
"""


def planted_stock(folder):
    write_simulated(folder, TINY)
    with (folder / "stock.yaml").open("a") as stock:
        stock.write(_SETTINGS)
    codes = f"codes: {{dealer: {{1001: {DEALER}}}}}"
    edit(folder, "als: data/als.csv", f"als: {{file: data/als.csv, {codes}}}")
    for year, pounds in LONGLINE_LB.items():
        one_sale(folder, year, pounds)
    with Records(folder, "headboat") as headboat:
        first, *_ = headboat.where(year=2017)
        headboat.drop(year=2017)
        headboat.rows = [row | {"vessel": ""} for row in headboat.rows]
        headboat.rows += [
            first | {"vessel": VESSEL, "ab1": HEADBOAT_LANDED, "b2": HEADBOAT_RELEASED}
        ]
    with Records(folder, "logbook") as logbook:
        for row in logbook.rows:
            row["vessel"] = row["vessel"][-1]  # Ten, so that the index has few effects.
        for row in logbook.where(landed=2020):
            row.update(vessel="1", discards=row["discards"] and LOGBOOK_RELEASED)
        for year, change in ((2014, {"schedule": TRIP, "vessel": ""}), (2015, {"vessel": VESSEL})):
            first, *_ = logbook.where(landed=year, gear="H", species=9901, state="NC")
            for row in logbook.where(schedule=first["schedule"]):
                row.update(change)
    with Records(folder, "tip") as tip:
        for row in tip.where(year=2018, land_standard_gear_name="HAND LINE"):
            row.update(vessel_id=VESSEL, obs_weight_kg="")
            row["length1_mm"] = round(SMALLER_FISH * float(row["length1_mm"]))
    return folder


def one_sale(folder, year, pounds):
    """It is all that the longline landed, with nothing to be shared out to it."""
    with Records(folder, "als") as als:
        first, *_ = als.where(yearland=year, nmfsgear=676, nmfs_code=9901, alsstate=36)
        als.rows = [
            row for row in als.rows if row["yearland"] != str(year) or row["nmfsgear"] == "610"
        ]
        sale = {"dealer": "1001", "pounds": pounds, "condition": "whole", "value": 2.5 * pounds}
        als.rows.append(first | sale)


def with_faults(planted, folder):
    """A copy whose files and settings raise the warnings that the planted amounts do not."""
    shutil.copytree(planted, folder)
    with Records(folder, "als") as als:
        als.drop(yearland=2017, alsstate=43)
        als.drop(yearland=2019, nmfsgear=676)
        als.drop(yearland=2019, nmfsgear=999)
        for month in (5, 6, 7, 8, 9):
            als.drop(yearland=2014, monthland=month)
        als.scale("value", 3, yearland=2016, alsstate=36)
        als.rows += als.where(yearland=2022, alsstate=10)
        als.where(yearland=2021, alsstate=13, nmfs_code=9901)[0]["pounds"] = ""
    with Records(folder, "mrip_catch") as catch:
        catch.drop(year=2018, st=45, wave=3)
        catch.drop(year=2020, mode_fx=7)
        one_fish = {"mode_fx": 7, "sp_code": 9999999901, "landing": 1, "release": 0}
        catch.scale("wp_catch", 3000, 1, year=2017, **one_fish)
        for row in catch.where(year=2022, mode_fx=7) + catch.where(year=2022, mode_fx=4):
            row["psu_id"] = row["strat_id"]
    with Records(folder, "tip") as tip:
        tip.scale("obs_weight_kg", 10, 1, year=2015)
        for row in tip.where(year=2021)[:40]:
            row["condition_type"] = DEALER
        for row in tip.where(year=2013):
            row["land_standard_gear_name"] = "TRAWL"
        for state in ("NC", "SC", "GA"):
            tip.drop(year=2016, state_landed=state)
    with Records(folder, "survey_samples") as fish:
        fish.scale("length1_mm", 0.1, year=2016)
        for row in fish.where(year=2016):
            row["obs_weight_kg"] = ""
    with Records(folder, "headboat") as headboat:
        headboat.rows.append(
            dict.fromkeys(headboat.rows[0], "") | {"year": "Total", "ab1": HEADBOAT_LANDED}
        )
    edit(folder, "  samples:\n", "  samples:\n    lengths_mm: [150, 2000]\n")
    edit(folder, "    monroe:", "    mrip_headboats: keep\n    monroe:")
    edit(folder, "    unclassified:", "    withheld: leave_out\n    unclassified:")
    return folder


def with_faulty_summaries(folder):
    """A stock of summary tables, for the warnings that only those raise."""
    idle = "  trawl_survey:\n    age_composition: {likelihood: multinomial, log_theta: 2}"
    starter(folder, {"b: 3.0, unit: kg": "b: 3.0, unit: g", "  trawl_survey:": idle})
    with Records(folder, "discards") as discards:
        released = {row["year"]: row["value"] for row in discards.rows}
    with Records(folder, "landings") as landings:
        for row in landings.where(fleet="recreational"):
            kept = 60 + int(row["year"]) % 3
            row.update(value=kept + float(released[row["year"]]), unit="thousand_fish")
        landings.where(fleet="commercial", year=2000)[0]["value"] = ""
    with Records(folder, "indices") as indices:
        indices.scale("cv", 100, year=2010)
        indices.rows.append(indices.rows[-1] | {"year": 2030})
    with (folder / "stock.yaml").open("a") as stock:
        stock.write("production: {}\n")
    with Records(folder, "age_compositions") as ages:
        for row in ages.rows:
            del row["5"]
    with Records(folder, "length_compositions") as lengths:
        lengths.rows[1] = lengths.rows[0] | {"year": lengths.rows[1]["year"]}
    return folder
