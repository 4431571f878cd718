"""The report of a run, however far the run went."""

from collections.abc import Mapping, Sequence

from vtiflow._runtime import PathLike, Rows
from vtiflow.data import Section, Survey, Well
from vtiflow.quality import Verdict
from vtiflow.report.chapter import Chapter
from vtiflow.report.html import write_page
from vtiflow.report.style import balanced, compare_sections, draw_wells, veil_doubt
from vtiflow.report.tables import timings_table
from vtiflow.report.viewer import Migration, viewer_data

_GAIN = "A smooth vertical gain is applied for display. A hard boundary is a black peak."


def _add_final_image(
    opening: Chapter,
    image: Section[Rows],
    title: str,
    wells: tuple[Well, ...],
    datum: float | None,
    confidence: Section[Rows] | None = None,
) -> None:
    figure, (ax,) = compare_sections({title: balanced(image.narrowed())})
    figure.set_figheight(5.6)
    veil = ""
    if confidence:
        veil_doubt(ax, confidence.narrowed())
        veil = " Where it is tinted orange, the confidence is under 0.5 and the run does not vouch for it."
    draw_wells(ax, wells, datum)
    tops = (
        " Diamonds mark the drilled tops." if datum is not None and any(well.tops for well in wells) else ""
    )
    opening.add_figure(figure, "final_image", f"The final image. {_GAIN}{tops}{veil}")


def write_report(
    path: PathLike,
    opening: Chapter,
    chapters: Sequence[Chapter],
    usage: Mapping[str, Mapping[str, float]],
    verdict: Verdict,
    inputs: Sequence[PathLike] = (),
    survey: Survey | None = None,
    wells: tuple[Well, ...] = (),
    pstm: Section[Rows] | None = None,
    migrations: Sequence[Migration] = (),
    confidence: Section[Rows] | None = None,
    rtm: Section[Rows] | None = None,
) -> None:
    """Write the report of a run to ``path``, as one HTML page.

    ``opening`` is an empty chapter, which is filled with the final image and whose title is the page's. It
    follows the ``verdict``, and is followed by the stages' ``chapters`` and by their ``usage`` of time and
    memory. The files of ``inputs`` are named without their folders. The other arguments are the results that
    the run reached. ``migrations`` are the isotropic one and the VTI one, or neither, and ``confidence`` is
    shown over the VTI image. The viewer wipes from that image to the ``rtm`` image, if there is one.
    """
    viewer, said, opening.survey = None, opening.notes.remarks, survey
    opening.shear = any(chapter.shear for chapter in chapters)
    if survey and pstm and migrations:
        isotropic, vti = migrations
        metres = survey.x.size * survey.x.step
        length = f"{metres / 1000:.1f} km" if metres >= 1000 else f"{metres:.0f} m"
        datum = f"a datum at an elevation of {survey.datum:.0f} m" if survey.datum else "sea level"
        said.append(
            f"A {'marine' if survey.marine else 'land'} line of {length}, with offsets to "
            f"{survey.max_offset:.0f} m, was imaged to {vti.image.vertical.end:.0f} m below {datum}."
        )
        title = "Prestack depth migration" if opening.shear else "VTI prestack depth migration"
        _add_final_image(opening, vti.image, title, wells, survey.datum, confidence)
        viewer = viewer_data(
            pstm, {"Isotropic": isotropic, opening.final: vti}, survey, wells, rtm, confidence
        )
    else:
        said.append("There is no depth image; the stages that ran are shown below.")
        if pstm:
            _add_final_image(opening, pstm, "Prestack time migration", wells, None)
    write_page(path, opening.title, chapters, opening, viewer, timings_table(usage), verdict, inputs)
