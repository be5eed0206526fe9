"""The coastal states and territories, and what providers call them."""

from typing import NamedTuple


class State(NamedTuple):
    code: str
    """The postal code, or `FLE` and `FLW` for Florida's coasts."""
    fips: int | None
    coast: str | None
    names: tuple[str, ...]


def _on(coast: str | None, **states: tuple[int, str]) -> list[State]:
    return [State(code, fips, coast, (name,)) for code, (fips, name) in states.items()]


STATES = (
    *_on("atlantic", ME=(23, "Maine"), NH=(33, "New Hampshire"), MA=(25, "Massachusetts")),
    *_on("atlantic", RI=(44, "Rhode Island"), CT=(9, "Connecticut"), NY=(36, "New York")),
    *_on("atlantic", NJ=(34, "New Jersey"), DE=(10, "Delaware"), MD=(24, "Maryland")),
    *_on("atlantic", VA=(51, "Virginia"), NC=(37, "North Carolina"), SC=(45, "South Carolina")),
    *_on("atlantic", GA=(13, "Georgia")),
    State("FLE", None, "atlantic", ("Florida-East", "East Florida", "Florida East Coast", "EFL")),
    State("FL", 12, None, ("Florida",)),
    State("FLW", None, "gulf", ("Florida-West", "West Florida", "Florida West Coast", "WFL")),
    *_on("gulf", AL=(1, "Alabama"), MS=(28, "Mississippi"), LA=(22, "Louisiana"), TX=(48, "Texas")),
    *_on(None, PR=(72, "Puerto Rico"), VI=(78, "Virgin Islands"), HI=(15, "Hawaii")),
    *_on(None, CA=(6, "California"), OR=(41, "Oregon"), WA=(53, "Washington"), AK=(2, "Alaska")),
)

STATE_CODES = tuple(state.code for state in STATES)
CODE_BY_NAME = {name: state.code for state in STATES for name in state.names}
FIPS_BY_CODE = {state.code: str(state.fips) for state in STATES if state.fips}
FIPS_BY_CODE |= {"FLE": FIPS_BY_CODE["FL"], "FLW": FIPS_BY_CODE["FL"]}
