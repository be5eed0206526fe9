"""Small stocks that between them give every SQL model rows.

The sound ones pass the refusals, and have the faults that warnings and errors look for. Where it
costs little, their rows differ in one column of a key alone.
"""

from itertools import product

from otolith.examples.simulated import TINY, write_simulated
from otolith.stock_file import read_stock_file
from tests.warehouse.rules.support import RELEASED, SPECIES, lines, stock_of

YEARS = range(2001, 2005)
ATLANTIC = {"states": ["NC", "SC", "FL"], "coast": "atlantic"}
BINS = {"length_bins": {"midpoints_mm": [300, 400, 500, 600]}}
COMMERCIAL, RECREATIONAL = ({"source": name, "cv": 0.1} for name in ("commercial", "recreational"))
INTERVIEWS = "year,wave,sub_reg,st,mode_fx,id_code,strat_id,psu_id,sp_code,claim,harvest,release"


def simulated(folder):
    write_simulated(folder, TINY)
    return read_stock_file(folder)


def summary_tables(folder):
    released = dict(enumerate([9, 30, 12, 50, 8, 41, 15, 60, 11, 33, 20, 70], start=2001))
    landings = [("trap", year, 10 + fish, "fish", 0.1) for year, fish in released.items()]
    landings += [
        (fleet, year, "" if year < 2005 else year - 2000, "klb_whole", 5)
        for fleet, year in product(("pot", "copy", "line"), range(2003, 2015))
    ]
    by_gear = {"hook": 0.2, "net": 0.5}
    fleets = {
        "trap": {"discards": {"selectivity": [1, 1, 1], "mortality_by_gear": by_gear}},
        "pot": {"landings": {"smooth": {"years": [2007, 2010]}}},
        "copy": {},
        "line": {"landings": {"cv": 0.2, "interpolate": [2008]}},
        "net": {
            "landings": COMMERCIAL
            | {"back_cast": {"years": [2001, 2002], "from_years": [2003, 2005]}}
        },
    }
    settings = {
        "years": [2001, 2012],
        "production": {"indices": {"old": {}, "older": {}}},
        "life_history": {"growth_curves": {"all": {}}},
        "standardisation": {"from_trips": {"pot": {"species": "gag"}}},
    }
    compositions = list(product(("trap", "pot"), [(2005, 10), (2006, ""), (2007, "")]))
    return stock_of(
        folder,
        fleets,
        settings=settings | BINS,
        landings=lines("fleet,year,value,unit,cv", landings),
        landings_by_gear=lines(
            "gear,year,value,unit", [("net", y, 3, "t_whole") for y in released][2:]
        ),
        discards=lines(
            "fleet,gear,year,value,unit,cv",
            [
                ("trap", g, y, n / 2, "fish", 0.1)
                for g in ("hook", "net")
                for y, n in released.items()
            ],
        ),
        indices=lines(
            "fleet,year,value,cv", product(["trap", "line"], [2001, 2002, 2004], [1], [0.2])
        ),
        other_indices=lines("fleet,year,value,cv", product(["old", "older"], YEARS, [2], [0.3])),
        yields=lines("year,yield,unit", [(year, 5, "t_whole") for year in released]),
        age_compositions=lines(
            "fleet,year,sample_size,1,3", [(fleet, *year, 40, 50) for fleet, year in compositions]
        ),
        length_compositions="fleet,year,300,500\ntrap,2005,40,50\ntrap,2006,30,50",
        biology="quantity,1,2,3,4\nMaturity,0,1,1,1",
        ageing_error=lines("true_age,read_age,probability", [(age, age, 1) for age in range(1, 5)]),
        specimens="fleet,year,age,total_length_mm\ntrap,2002,1,200\ntrap,2002,,300\npot,2003,2,300",
        trips="fleet,trip,year,species,catch,effort\npot,1,2001,gag,2,1\npot,1,2001,scamp,2,1\n"
        "pot,2,2001,gag,2,\nline,1,2001,gag,2,1",
    )


def commercial_records(folder):
    """With two files of dealers' records that overlap."""
    header = "year,month,state,dealer,gear,species,pounds"
    landings = [
        (year, month, state, 1, 610, 1423, 100 + month)
        for year, month, state in product(YEARS, range(1, 7), ("NC", "SC"))
        if (year, month > 3) not in [(2002, True), (2003, False)] and (state == "NC" or year < 2003)
    ]
    landings += [(year, 13, "NC", 2, 610, 1423, 50) for year in (2000, 2005)]
    landings += [
        (year, month, "NC", 3, 610, 1423, 50) for year in (2000, 2005) for month in (1, 13)
    ]
    landings += [(year, 1, "SC", 4, 675, 1423, "") for year in (2001, 2002)]
    landings += [(year, 1, "XX", 4, 610, 1423, 10) for year in (2001, 2002)]
    for name, rows in (("all", landings), ("again", landings[:13:12])):
        (folder / f"{name}.csv").write_text(lines(header, rows), encoding="utf-8")
    records = ATLANTIC | {
        "species": SPECIES | {"logbook": [1423, "GAG GROUPER"]},
        "commercial": {
            "withheld": "leave_out",
            "min_weighed_fish": 1,
            "unclassified": {"species": 5, "classified": 6},
            "area": [{"states": ["FL"], "share_from": "logbook"}],
        },
        "logbook": {"areas": [2480]},
        "compositions": {
            "boats": {"lengths": {"min_fish": 2}, "ages": {"min_fish": 2}, "gears": ["handline"]}
        },
    }
    # In the last two years, few of the fish are aged.
    fish = [(year, 700, 300, 0.27, 1, "yes", 1) for year in YEARS]
    fish += [(year, 700, 400, 0.64, 2, "yes", 2) for year in YEARS[:2]]
    fish += [(year, 700, 400, 0.64, "", "yes", 2) for year in YEARS[2:]]
    fish += [(year, 999, 400, 64, "", "yes", 1) for year in YEARS[:2] for _ in range(20)]
    trips = [
        (year, year, "FL", 2480, "H", species, kind, pounds)
        for year, (species, kind, pounds) in product(
            YEARS, [(1423, "CATCH", 5), (1423, "BAIT", 2), ("GROUPER GAG", "CATCH", 1), ("", "", 1)]
        )
    ]
    return stock_of(
        folder,
        {"boats": {"landings": COMMERCIAL | {"unit": "fish"}}},
        records,
        BINS
        | {
            "life_history": {"sampled_fish": True, "ageing_error": {}, "growth_curves": {"all": {}}}
        },
        als=["all.csv", "again.csv"],
        logbook=lines("schedule,year,state,area,gear,species,catch_type,totlbs", trips),
        tip=lines(
            "year,gear,length_mm,weight_kg,age,random,quantity,interview,state,species",
            [(*one, 1, "NC", 7) for one in fish],
        ),
        age_readings="specimen,year,A,B\n1,2001,3,4\n2,2001,3,\n3,2003,5,5",
        headboat="year,state,species,landed\n2001,NC,7,5",
        mrip_estimates="year,st,mode_fx,sp_code,landing,estrel\n2001,37,7,7,5,0",
    )


def trips_and_sets(folder):
    steps = {
        source: {"source": source, "species": SPECIES[source]}
        for source in ("logbook", "headboat", "survey")
    }
    records = ATLANTIC | {
        "commercial": {"withheld": "interpolate"},
        "nominal_indices": {"reef": {}},
    }
    trips = [(trip, *where) for trip, where in enumerate(product(YEARS, ("NC", "GA", "XX")))]
    return stock_of(
        folder,
        {
            "handline": {
                "landings": COMMERCIAL,
                "discards": RELEASED | {"source": "logbook", "cv": 1},
            }
        },
        records,
        {"surveys": {"reef": {}}, "standardisation": {"from_trips": steps}},
        als=lines(
            "year,pounds,state,gear,species",
            [(*one, "NC", 610, 1423) for one in zip(YEARS, (5, "", "", 8), strict=True)],
        ),
        logbook=lines(
            "schedule,year,state,gear,area,species,discards",
            [(*trip, gear, 3477, 1423, 2) for trip in trips for gear in "HL"],
        ),
        headboat=lines("trip,year,state,species,landed", [(*trip, 7, 3) for trip in trips]),
        survey=lines(
            "collection,date,species,fish",
            [(number, f"{2001 + number % 2}-06-01", 7, 1 + number % 3) for number in range(100)],
        ),
    )


def recreational_records(folder):
    years = range(2001, 2008)
    catch = [
        (year, 3, 6, 37, mode, f"{year}{mode}", 1, mode, 7, fish, 0, fish, 2 * fish, 10)
        for year, mode in product(years, (4, 6, 7))
        for fish in [90 if (year, mode) == (2002, 7) else 1]
        if year not in (2003, 2006)
    ]
    surveys = [("MRIP", "FES", year, "SC", "Priv") for year in (2001, 2002)]
    surveys += [
        ("MRIP", "FES", year, state, "Priv") for year in (2001, 2002) for state in ("GA", "XX")
    ]
    surveys += [("MRIP", "FES", 2006, "NC", "Priv"), ("MRIP", "FES", 2006, "NC", "Shore")]
    surveys += [("MRIP", "CHTS", year, "NC", "Cbt") for year in (2003, 2006)]
    rules = {
        "source": {2001: "mrip_catch", 2005: "genrec"},
        "calibration": "FES",
        "genrec": {"hatteras": "south"},
        "mrip_headboats": "keep",
        "for_hire": {"years": [2001, 2001], "shares": [{"charter_share": 0.5}]},
        "mean_weights": {"min_fish": 1},
        "misidentified": [{"species": 98}, {"species": 99}],
    }
    return stock_of(
        folder,
        {"anglers": {"landings": RECREATIONAL | {"unit": "kg_whole"}}},
        ATLANTIC | {"species": SPECIES | {"genrec": 7}, "recreational": rules},
        {"years": [2001, 2007]},
        mrip_catch=lines(f"{INTERVIEWS},landing,wp_int", catch),
        genrec=lines(
            "DS,CALIBRATION,YEAR,NEW_STA,NEW_MODEN,SP_CODE,AB1,B2",
            [(*row, 7, 50, 5) for row in surveys],
        ),
        headboat=lines(
            "year,state,vessel,species,landed,released,pounds",
            product([2001, 2002], ["NC", "GA"], [1, 2], [7], [5], [1], [9]),
        ),
        headboat_samples="collection,year,state,species,length_mm,weight_kg\n1,2001,NC,7,400,0.6",
    )


def faulty_tables(folder):
    cast = {"back_cast": {"years": [2001, 2001], "from_years": [2010, 2011]}}
    fleets = {
        "trap": {"landings": cast | {"smooth": {"years": [1995, 1996]}}},
        "pot": {"landings": cast},
    }
    landings = [
        *product(["trap", "pot", "stray", "strayer"], [2002, 2002], [5], ["t_whole"], [""]),
        *product(["trap", "pot"], [2003], [5], ["fish"], [0.1]),
    ]
    return stock_of(
        folder,
        fleets,
        landings=lines("fleet,year,value,unit,cv", landings),
        age_compositions="fleet,year,1,2\ntrap,2002,0.1,0.2\ntrap,2003,0.1,0.2",
    )


def faulty_records(folder):
    in_numbers = {"landings": COMMERCIAL | {"unit": "fish"}}
    records = ATLANTIC | {
        "commercial": {
            "unclassified": {"species": 5, "classified": 6, "reference_years": [1990, 1991]}
        },
        "recreational": {"monroe": "atlantic"},
        "compositions": {"handline": {"lengths": {}}, "longline": {"lengths": {}}},
    }
    steps = {source: {"source": source, "species": 7} for source in ("logbook", "headboat")}
    fish = [
        ("NC", "", "fork"),
        ("NC", "", "standard"),
        ("FL", "", "total"),
        ("FL", "LAKE", "total"),
    ]
    return stock_of(
        folder,
        {
            "handline": in_numbers | {"discards": RELEASED | {"source": "logbook"}},
            "longline": in_numbers,
            "anglers": {"landings": RECREATIONAL | {"modes": ["shore"]}},
        },
        records,
        BINS | {"standardisation": {"from_trips": steps}},
        als="year,state,gear,species,pounds,condition\n2001,NC,610,1423,5,gutted\n"
        "2001,NC,675,1423,5,\n2001,FL,610,1423,5,\n2002,SC,610,5,5,",
        logbook="schedule,year,state,area,gear,species,discards\n1,2001,FL,,H,1423,1\n"
        "2,,NC,3477,H,1423,1",
        headboat="trip,year,state,species,landed\n1,2001,FL,7,5",
        mrip_catch=lines(f"{INTERVIEWS},wp_int", [(2001, 3, 7, 12, 7, 1, 1, 1, 7, 1, 0, 0, 10)]),
        mrip_trip="year,wave,sub_reg,st,mode_fx,id_code,cnty,wp_int\n2001,3,7,12,7,2,87,10",
        mrip_estimates="year,sub_reg,st,mode_fx,sp_code,landing,estrel\n2002,7,12,7,7,5,0",
        mrip_query="year,state,species,through,landed\n2003,NC,7,WAVE 3,5\n2004,NC,7,WAVE 3,5",
        tip=lines(
            "state,county,length_type,interview,year,gear,species,length_mm",
            [(*one, 1, 2001, 700, 7, 400) for one in fish],
        ),
    )


SOUND = (simulated, summary_tables, commercial_records, trips_and_sets, recreational_records)
REFUSED = (faulty_tables, faulty_records)
