"""One stage's part of the report."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from matplotlib.figure import Figure

from vtiflow._runtime import Notes, PathLike, load
from vtiflow.data import Survey
from vtiflow.report.cdp_axis import add_cdp_axes, short_axes_in_metres
from vtiflow.report.drawing import write_png


@dataclass(frozen=True)
class Picture:
    """A figure's PNG file, and its caption."""

    file: str
    caption: str


@dataclass(frozen=True)
class ReportTable:
    """A table of the report, whose cells are already text."""

    caption: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    heading: str = ""


@dataclass
class Chapter:
    """One stage's part of the report: its pictures, its tables and the notes of its jobs.

    ``title`` heads the chapter. Figures are written as PNG files in ``folder``, at ``dpi`` dots per inch.
    With the line's ``survey``, they number its CDPs. Store the chapter with ``save``.
    """

    title: str
    folder: str
    dpi: int = 130
    notes: Notes = field(default_factory=Notes)
    pictures: list[Picture] = field(default_factory=list)
    tables: list[ReportTable] = field(default_factory=list)
    survey: Survey | None = None
    shear: bool = False
    """Whether the line may be of shear waves. Then ε and δ, which describe P waves, are not shown."""

    @property
    def final(self) -> str:
        """What the final model and its image are called."""
        return "Final" if self.shear else "VTI"

    def add_notes(self, paths: Iterable[PathLike | Notes]) -> None:
        """Add notes, or those stored at ``paths``, leaving out any sentence that is already there."""
        for notes in (path if isinstance(path, Notes) else load(path, Notes) for path in paths):
            for kind in ("remarks", "warnings", "doubts", "failures"):
                kept = getattr(self.notes, kind)
                kept += [text for text in getattr(notes, kind) if text not in kept]
            self.notes.figures |= notes.figures

    def add_figure(self, figure: Figure, name: str, caption: str) -> None:
        """Write a ``figure`` as ``name``.png in the chapter's folder, and add it with its ``caption``."""
        path = Path(self.folder) / f"{name}.png"
        path.parent.mkdir(parents=True, exist_ok=True)
        if self.survey:
            add_cdp_axes(figure, self.survey)
        short_axes_in_metres(*figure.axes)
        write_png(figure, path, self.dpi)
        self.pictures.append(Picture(str(path), caption))

    def add_table(
        self, caption: str, columns: Sequence[str], rows: Iterable[Sequence[str]], heading: str = ""
    ) -> None:
        self.tables.append(ReportTable(caption, columns, list(rows), heading))
