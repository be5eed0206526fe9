"""bam.par: ADMB's estimates, each block under a comment with its name."""

import re
from pathlib import Path

from otolith.exchange.bam.files.text import read_text
from otolith.schemas.errors import InputError

_HEADING = re.compile(r"#\s*(\w+):\s*$")


def read_par(path: Path) -> dict[str, list[float]]:
    """The values of each parameter, by name."""
    blocks: dict[str, list[float]] = {}
    values: list[float] = []
    for number, line in enumerate(read_text(path).split("\n"), start=1):
        if heading := _HEADING.match(line.strip()):
            if heading[1] in blocks:
                raise InputError(
                    f"{path}, line {number}: {heading[1]} is given twice. Keep one fit's estimates."
                )
            values = blocks[heading[1]] = []
        try:
            values.extend(float(word) for word in line.partition("#")[0].split())
        except ValueError:
            raise InputError(f"{path}, line {number}: a bam.par holds only numbers.") from None
    if not blocks:
        raise InputError(f"{path}: has no parameter names, such as '# log_R0:'. Is it a bam.par?")
    return blocks
