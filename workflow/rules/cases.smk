# Several lines or variants. Each is the whole workflow as a module, less the jobs that an earlier one has.

from vtiflow._pipeline import Shared, Sharing

TARGETS = []
sharing = Sharing(OUT / "work" / "checksums")

for name, case in CASES.items():
    plain, prefix = case.model_dump(mode="json"), f"{name.replace('-', '_')}_"

    # The case's rules are first read as if it were alone. No target asks for what those would make.
    module:
        name: f"alone_{name}"
        snakefile:
            str(ROOT / "Snakefile")
        config:
            plain | {"out": str(OUT / "work" / name), "_shared": Shared(checksums=sharing.checksums)}

    use_rules(f"alone_{name}", f"alone_{prefix}")
    shared = sharing.add(globals()[f"alone_{name}"], f"alone_{prefix}", OUT / name)

    module:
        name: f"case_{name}"
        snakefile:
            str(ROOT / "Snakefile")
        config:
            plain | {"out": str(OUT / name), "_shared": shared}

    use_rules(f"case_{name}", prefix, shared.rules)
    TARGETS += globals()[f"case_{name}"].TARGETS
