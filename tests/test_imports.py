"""What import-linter cannot see: it compares siblings, and never a package with its own modules."""

from graphlib import CycleError, TopologicalSorter

import grimp
import pytest


def circle_in(package):
    """Imports within functions and those for type checking count too."""
    graph = grimp.build_graph(package, cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    try:
        TopologicalSorter(imports).prepare()
    except CycleError as error:
        return error.args[1]
    return []


def test_no_module_imports_itself_by_way_of_others():
    assert circle_in("otolith") == []


@pytest.mark.parametrize("hidden_by", ["def late():", "if TYPE_CHECKING:"])
def test_a_hidden_circle_through_a_package_is_found(tmp_path, monkeypatch, hidden_by):
    (package := tmp_path / "circular").mkdir()
    (package / "__init__.py").write_text("from circular.part import late\n")
    (package / "part.py").write_text(f"{hidden_by}\n    import circular\n")
    monkeypatch.syspath_prepend(tmp_path)
    assert set(circle_in("circular")) == {"circular", "circular.part"}
