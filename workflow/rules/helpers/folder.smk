# The results folder: one run at a time, and none of the user's files lost.

from vtiflow._pipeline import claim, spare_users_files


onstart:
    claim(OUT.resolve())
    spare_users_files([OUT / name for name in CASES], workflow.rules, logger)


def stamps_of_copies(wildcards):
    """An input: the stamp of each deliverable that this run copies."""
    parts = {source: part for part, source in declared_results()}
    names = [name for name, source in COPIES.items() if reached(parts[source]) and suits_line(name)]
    return [work(f"summary/{name}.sha256") for name in names]
