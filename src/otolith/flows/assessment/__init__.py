"""The whole assessment, as a Prefect flow. `flow.py` and `analysing.py` connect its tasks."""
