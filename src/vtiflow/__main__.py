"""``python -m vtiflow``: the ``vtiflow`` command."""

from vtiflow.cli._main import main

main()
