"""`python -m otolith`, for where the `otolith` command is not on the PATH."""

from otolith.flows.cli import main

if __name__ == "__main__":
    main()
