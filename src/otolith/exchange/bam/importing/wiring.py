"""A wiring: what only the code of a BAM template says about a stock."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field, ValidationError

from otolith.exchange.bam.files.text import read_text
from otolith.exchange.bam.importing.trees import Tree, copied
from otolith.schemas.errors import InputError, SettingError, suggest
from otolith.schemas.stock.base import NonNegative, Section
from otolith.schemas.stock.limits import MAX_NESTING
from otolith.schemas.stock.paths import over_limit, path_of
from otolith.stock_file.document import Node, UnreadableError, parse_document

_SHIPPED = Path(__file__).parents[1] / "wirings"
MAX_SLIPS = 200
_MOST_DIGITS = 19


class Template(Section):
    """Facts about a template that are not settings of the stock file."""

    define: dict[str, Any] = Field(default_factory=dict)
    """Names for formulas, and for control rows that the template holds in its code."""
    assumes: dict[str, float] = Field(default_factory=dict)
    """Values that items must have, for switches whose other positions Otolith lacks."""
    composition_likelihood: Literal["multinomial", "robust_multinomial"] = "multinomial"
    """For compositions that have no Dirichlet-multinomial parameter."""
    older_ages: Literal["pooled", "dropped"] = "pooled"
    """What becomes of predicted ages past an age composition's last bin."""
    prior_weights: dict[str, NonNegative] = Field(default_factory=dict)
    """How many times the prior of a control row is applied, where that is not once."""
    random_walk: list[str] = Field(default_factory=list)
    """The indices whose catchability can walk."""
    density_dependent: list[str] | None = None
    """The indices whose catchability can depend on biomass. All if left out."""
    creep_until: int = 2003
    """The last year in which a fishery's catchability can creep."""
    releases: dict[str, dict[str, Annotated[list[str], Field(min_length=1)]]] = Field(
        default_factory=dict
    )
    """For discards that pool gears: by fleet, then gear, the items that are added up."""


class Slip(Section):
    """A mistake in the template, as changes to the correct wiring."""

    what: str
    changes: dict[str, Any]
    only_for_data: str | None = None
    """The fingerprint of the one bam.dat for which it holds, if it does not hold for all."""


class _Reserved(Section):
    template: Template = Template()
    slips: list[Slip] = Field(default_factory=list, max_length=MAX_SLIPS)


@dataclass(frozen=True)
class Wiring:
    source: str
    """The file or name, for messages."""
    tree: Tree
    document: Node = field(default_factory=lambda: Node(line=0), repr=False)

    def located(self, error: SettingError) -> InputError:
        """The error, with the line of its setting or of the nearest section that is written."""
        line = self.document.nearest(error.path.split("."))[0].line
        return InputError(f"Wiring {self.source}{f', line {line}' if line else ''}: {error}")

    @property
    def settings(self) -> Tree:
        """The part that mirrors the stock file."""
        return {key: value for key, value in self.tree.items() if key not in ("template", "slips")}

    @property
    def template(self) -> Template:
        return self._reserved().template

    @property
    def slips(self) -> list[Slip]:
        return self._reserved().slips

    def with_slips(self, slips: Iterable[Slip]) -> "Wiring":
        tree = copied(self.tree)
        for slip in slips:
            for path, value in slip.changes.items():
                _put(tree, path, copied(value))
        return replace(self, tree=tree)

    def _reserved(self) -> _Reserved:
        given = {key: self.tree[key] for key in _Reserved.model_fields if self.tree.get(key)}
        try:
            return _Reserved.model_validate(given)
        except ValidationError as error:
            first = error.errors()[0]
            problem = over_limit(first) or first["msg"]
            if first["type"] == "extra_forbidden":
                section = Template if first["loc"][0] == "template" else Slip
                problem = f"no such key. {suggest(str(first['loc'][-1]), section.model_fields)}"
            raise SettingError(path_of(first["loc"]), problem) from None


def shipped_wirings() -> list[str]:
    """The names of the wirings that come with Otolith."""
    return sorted(path.stem for path in _SHIPPED.glob("*.yaml"))


def read_wiring(name_or_file: str | Path) -> Wiring:
    """A shipped wiring by name, or the user's by path."""
    source, names = str(name_or_file), shipped_wirings()
    path = _SHIPPED / f"{source}.yaml" if source in names else Path(source)
    if not path.is_file():
        raise InputError(f"'{source}' is no file and no shipped wiring. {suggest(source, names)}")
    try:
        document, mistakes = parse_document(read_text(path, words_matter=True))
    except UnreadableError as error:
        mistakes = [error.mistake]
    if mistakes:
        line, message = mistakes[0].line, mistakes[0].message
        if "brackets" in message:
            message += " Inside { } or [ ], quote a formula that holds a comma or a bracket."
        raise InputError(f"Wiring {source}, line {line}: {message}")
    tree = _typed(document.value())
    if not isinstance(tree.get("fleets"), dict):
        raise InputError(f"Wiring {source}: It needs `fleets`, keyed by their codes in bam.dat.")
    if isinstance(curves := tree.get("growth_curves"), dict):  # A suffix such as 20 is no year.
        tree["growth_curves"] = {str(name): curve for name, curve in curves.items()}
    return Wiring(source, tree, document)


def _typed(value: Any) -> Any:
    """The document leaves years, ages and switches as text, which would be written back quoted."""
    if isinstance(value, dict):
        return {_key(key): _typed(branch) for key, branch in value.items()}
    if isinstance(value, list):
        return [_typed(entry) for entry in value]
    return {"true": True, "false": False}.get(str(value).lower(), value)


def _key(written: str) -> int | str:
    return int(written) if written.isdecimal() and len(written) < _MOST_DIGITS else written


def _put(tree: Tree, path: str, value: Any) -> None:
    *parents, last = map(_key, path.split("."))
    if len(parents) >= MAX_NESTING:
        raise SettingError("slips", f"a path has over {MAX_NESTING} parts. Check its dots.")
    for part in parents:
        tree = tree.setdefault(part, {})
        if not isinstance(tree, dict):
            raise SettingError(f"slips: {path}", f"'{part}' holds no keys; replace it whole.")
    tree[last] = value
