"""A very small stock, for tests of the data path."""

from otolith.stock_file import read_stock_file

SETTINGS = """\
years: [2001, 2004]
ages: [1, 3]
natural_mortality: 0.2
growth: {linf_mm: 900, k: 0.2}
length_weight: {a: 1e-8, b: 3}
spawning: {female_maturity: {table: Maturity}}
"""
LANDINGS = """\
fleet,year,value,unit,cv
Trap,2001,10,klb_whole,0.1
Trap,2002,20,klb_whole,0.1
"""


def write_stock(folder, settings="fleets: {Trap: {}}", name="snapper", **tables):
    """A stock folder with one CSV file for each source that is given as text."""
    tables = tables or {"landings": LANDINGS}
    folder.mkdir(exist_ok=True)
    for source, text in tables.items():
        (folder / f"{source}.csv").write_text(text, encoding="utf-8")
    data = ", ".join(f"{source}: {source}.csv" for source in tables)
    text = f"name: {name}\n{SETTINGS}data: {{{data}}}\n{settings}\n"
    (folder / "stock.yaml").write_text(text, encoding="utf-8")
    return read_stock_file(folder)
