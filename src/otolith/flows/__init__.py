"""Prefect flows, the Dask fan-out and the command line."""
