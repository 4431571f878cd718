# What a run makes by default. It is read off the outputs that the rules declare, so no list is kept.

import re
from pathlib import Path

from vtiflow._pipeline import LAND_FILES, PARTS, PICK_FILES, free_name, parts_until


def reached(part):
    """Whether the run gets to a part. A dry run assumes a whole line until the line has been looked at."""
    if part not in parts_until(CASE.until):
        return False
    if PARTS[part] in ("prepare", "report"):
        return True
    if part == "post_stack" and not INPUTS.velocities:
        return False
    return line_allows(part) if KNOWN_REACH or not workflow.dryrun else part != "post_stack"


def line_allows(name):
    """Whether the line supports a part, or one of the deliverables for land."""
    return name in (KNOWN_REACH or decided(checkpoints.check_reach.get().output.parts, tuple))


def suits_line(path):
    """False for a deliverable for land, unless the line is known to be on land."""
    if callable(path) or (name := re.sub(r"\.new\d*", "", Path(path).name)) not in LAND_FILES:
        return True
    return (KNOWN_REACH or not workflow.dryrun) and line_allows(name)


def if_reached(*paths):
    """An input that leaves out the work files of parts that the run does not get to."""

    def those(wildcards):
        return [path for path in paths if reached(re.match(r"(?:.*/)?work/(\w+)/", path)[1])]

    those.paths = paths  # by which cases.smk sees what the rule may read
    return those


def is_chapter(path):
    return Path(path).name == "chapter.npz"


def is_deliverable(path):
    """Whether `deliver` named the path. A modelled line's own pick files are inputs, and not results."""
    folder, name = Path(path).parent, Path(path).name
    if name in COPIED:
        return folder.name != "synthetic"
    return folder == OUT / "deliverables" and "{" not in name


def own_rules():
    """This case's rules. A rule's log, which is `<case>/logs/<part>/<job>.log`, tells its case and its part."""
    logs = [(each, Path(str(each.log[0])).parent) for each in workflow.rules if each.log]
    return [each for each, folder in logs if folder.parent == OUT / "logs" and folder.name in PARTS]


def declared_results():
    """The part and the path of each chapter and deliverable, be it this case's own or shared, in order."""
    made = [
        (Path(each.log[0]).parent.name, str(path))
        for each in own_rules()
        for path in each.output
        if is_chapter(path) or is_deliverable(path)
    ]
    chapters = [(part, work(f"{part}/chapter.npz")) for part in PLOTS]
    return sorted([*SHARED.results, *made, *chapters], key=lambda each: [*PARTS].index(each[0]))


def other_targets():
    """The part and the path, or input function, of what is made although no result asks for it."""
    wanted = [("report", REPORT)]
    if INPUTS.diffraction_picks and "prepare" in RULE_FILES:
        wanted += [("prepare", notes("prepare/read_diffraction_picks"))]
    if INPUTS.velocities:
        names = [f"{name}.sgy" for name in IMAGE_PRODUCTS["iso"]]
        wanted += [("post_stack", str(OUT / "deliverables" / name)) for name in names]
    return wanted


def delivered(source):
    """Where the user finds a deliverable. A pick file that they edited keeps its place."""
    path = OUT / "deliverables" / Path(source).name
    if path.name in PICK_FILES:
        path = path.with_name(free_name(path, Path(work("summary")), INPUTS.files()))
    return str(path)


def copied_deliverables():
    """By delivered name, the source of each pick file and of each deliverable that another case makes."""
    places = {path: delivered(path) for _, path in declared_results() if not is_chapter(path)}
    return {Path(place).name: source for source, place in places.items() if place != source}


def reached_chapters(wildcards):
    """An input: the chapters of the parts that the run gets to, in order."""
    return [path for part, path in declared_results() if is_chapter(path) and reached(part)]


def results(parts):
    """An input: what the named parts make. One function each, so a checkpoint holds up only its own."""

    def when_reached(part, path):
        return lambda wildcards: (
            (path(wildcards) if callable(path) else path) if reached(part) and suits_line(path) else []
        )

    made = [(part, path if is_chapter(path) else delivered(path)) for part, path in declared_results()]
    return [when_reached(part, path) for part, path in made + other_targets() if part in parts]


def use_rules(module, prefix, excluded=()):
    """`use rule * from module exclude ... as prefix*`, whose syntax cannot take names that are worked out."""
    workflow.userule(["*"], module, list(excluded), f"{prefix}*")(lambda: None)
