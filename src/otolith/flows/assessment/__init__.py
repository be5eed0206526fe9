"""The whole assessment, as a Prefect flow. `flow.py` lists its steps."""
