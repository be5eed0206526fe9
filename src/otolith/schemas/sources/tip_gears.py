"""The standard gears of the Trip Interview Program, which an extract gives by code or by name."""

_NAME_BY_CODE = {
    "0": "NOT CODED",
    "10": "HAUL SEINES",
    "139": "POTS AND TRAPS, FISH",
    "140": "POTS AND TRAPS, SPINY LOBSTER",
    "180": "POTS , OTHER",
    "200": "ENTANGLING NETS (GILL) UNSPC",
    "210": "TRAMMEL NETS",
    "300": "ROD AND REEL",
    "320": "LINES POWER TROLL OTHER",
    "321": "TROLL LINE, MANUAL",
    "400": "LINES LONG SET WITH HOOKS",
    "551": "CAST NETS",
    "661": "SPEARS, DIVING",
    "700": "LINES HAND",
    "750": "BY HAND",
    "751": "SKIN DIVING",
    "752": "BY HAND, DIVING GEAR",
    "801": "UNSPECIFIED GEAR",
}
_NAMES_WITHOUT_A_KNOWN_CODE = (
    "BUOY GEAR, VERTICAL",
    "DIP NETS",
    "ENCIRCLING NETS (PURSE)",
    "GILL NETS, OTHER",
    "GRABS, HOOKS",
    "HOOKS, SPONGE",
    "LINES LONG DRIFT WITH HOOKS",
    "LINES LONG, REEF FISH",
    "POTS AND TRAPS, BOX TRAP",
    "POTS AND TRAPS, CMB",
    "REEL, ELECTRIC OR HYDRAULIC",
    "ROD AND REEL, ELECTRIC (HAND)",
    "SPEARS",
    "STOP SEINES",
)


def _spellings(name: str) -> tuple[str, ...]:
    """Some of TIP's columns have a semicolon where others have a comma."""
    return tuple(dict.fromkeys([name, name.replace(",", ";")]))


TIP_GEARS = (
    *((code, *_spellings(name)) for code, name in _NAME_BY_CODE.items()),
    *map(_spellings, _NAMES_WITHOUT_A_KNOWN_CODE),
)
"""For each gear, all the ways in which it is written."""
