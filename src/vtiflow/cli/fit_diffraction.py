"""``vtiflow fit-diffraction``."""

import json
import math
from pathlib import Path
from typing import Annotated, Any

import typer

from vtiflow._runtime import InputError, several

_ROWS = (
    ("apex_x", "apex (m)", 1),
    ("apex_time", "apex time (s)", 4),
    ("vnmo", "Vnmo (m/s)", 1),
    ("eta", "eta", 4),
    ("vp0", "Vp0 (m/s)", 1),
    ("epsilon", "epsilon", 4),
    ("delta", "delta", 4),
)


def _print(result: dict[str, Any]) -> None:
    print(f"Exact fit: {result['picks']} picks, to {1000 * result['misfit']:.2f} ms rms")
    for key, label, digits in _ROWS:
        if key in result:
            print(f"  {label:<14}{result[key]:11.{digits}f} ± {result[f'{key}_error']:.{digits}f}")
    if "polynomial" not in result:
        print("Vp0, epsilon and delta need the diffractor's depth: give --depth.")
        return
    print(f"Polynomial method (class {result['class'] or 'none'}; order 3 is the published choice)")
    print(
        f"  {'order':<6}{'epsilon':>8}{'delta':>8}{'R²':>10}{'F':>10}{'p':>9}  A0, A1, ... with 95% intervals"
    )
    for order, fit in result["polynomial"].items():
        if fit["r_squared"] is None:
            print(f"  {order:<6}too few picks")
            continue
        thomsen = "".join(
            "       -" if fit[key] is None else f"{fit[key]:8.3f}" for key in ("epsilon", "delta")
        )
        statistics = f"{fit['r_squared']:10.6f}{fit['f_statistic']:10.3g}{fit['p_value']:9.1g}"
        terms = (f"{a:.4f} ± {b:.4f}" for a, b in zip(fit["coefficients"], fit["half_widths"], strict=True))
        print(f"  {order:<6}{thomsen}{statistics}  {', '.join(terms)}")


def fit_diffraction(
    picks: Annotated[
        Path,
        typer.Argument(help="Columns source_x_m, receiver_x_m, time_ms; optionally weight and diffractor."),
    ],
    depth: Annotated[float | None, typer.Option(help="The diffractor's depth in metres, if known.")] = None,
    vs_vp: Annotated[float, typer.Option(help="Vs0/Vp0: 0.55 suits rocks, 0 acoustic modelling.")] = 0.55,
    apex: Annotated[float | None, typer.Option(help="The diffractor's x in metres, if known.")] = None,
    diffractor: Annotated[
        int | None, typer.Option(help="Which one to fit, counted from 1, if the file has several.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as JSON.")] = False,
) -> None:
    """Measure Vnmo and eta from one diffractor's times; with its depth, also Vp0, epsilon and delta."""
    from vtiflow._runtime import collect
    from vtiflow.anisotropy import fit_diffraction as fit
    from vtiflow.io.tables import read_diffraction_picks
    from vtiflow.traveltime import FEWEST_PICKS

    if depth is not None and not 0 < depth < math.inf:
        raise InputError(f"--depth is {depth:g}. Give the depth below the receivers, in metres, above zero.")
    if not 0 <= vs_vp <= 0.75:
        raise InputError(f"--vs-vp is {vs_vp:g}. Give Vs0/Vp0, from 0 to 0.75.")
    if apex is not None and not math.isfinite(apex):
        raise InputError(f"--apex is {apex:g}. Give the diffractor's x in metres.")
    with collect() as notes:
        table = read_diffraction_picks(picks, FEWEST_PICKS)
        count = int(table.diffractor.max()) + 1
        chosen = 1 if diffractor is None and count == 1 else diffractor
        if chosen is None or not 1 <= chosen <= count:
            raise InputError(
                f"{picks}: it holds {several(count, 'diffractor')}. Give --diffractor, from 1 to {count}."
            )
        result = fit(table.of(chosen - 1), depth, vs_vp, apex, str(picks))
    if as_json:
        print(json.dumps(result | {"remarks": notes.remarks, "warnings": notes.warnings}, indent=2))
        return
    _print(result)
    for text in notes.remarks:
        print(text)
