"""The data behind a run: what there is, what is doubted, and how it became inputs."""
