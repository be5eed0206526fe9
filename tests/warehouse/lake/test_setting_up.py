"""A lake that another process sets up while this one is opening it."""

from otolith.warehouse.lake import catalog, lake_at, querying


def test_it_is_not_called_damaged(tmp_path, monkeypatch):
    with catalog.writing(lake := lake_at(tmp_path / "lake"), "Set up"):
        pass
    too_early, has_table = [False], catalog.has_table
    monkeypatch.setattr(
        catalog, "has_table", lambda *place: too_early.pop() if too_early else has_table(*place)
    )
    with querying(lake) as reader:
        assert reader.has_table("main", "lake_format")
    assert not too_early
