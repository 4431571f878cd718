"""Pictures and tables of the medium: wavefronts, rock properties and resolution."""

from collections.abc import Sequence

import numpy as np

from vtiflow._runtime import Rows
from vtiflow.data import Earth, Section
from vtiflow.medium import ROCK_VS_VP, Rock, Wave, group_velocity, phase_velocity, weak_phase_velocity
from vtiflow.report.chapter import Chapter
from vtiflow.report.style import COLOURS, number, panels, show_overlay
from vtiflow.wells import Resolution, WellStudy

_VISIBLE_ANISOTROPY = 0.01
"""Wavefronts are drawn only if ε or δ reaches this, since they would otherwise look circular."""
_WAVES: tuple[Wave, ...] = ("P", "SV", "SH")


def add_wavefronts(chapter: Chapter, rock: Rock, caption: str) -> None:
    """Draw a rock's phase velocities against angle, and its wavefronts."""
    figure, (speeds, fronts) = panels(1, 2, 4.2, width_ratios=(1, 1.5))
    angle = np.linspace(-np.pi / 2, np.pi / 2, 361)
    medium = (angle, rock.vp0, rock.epsilon, rock.delta, rock.vs0 / rock.vp0)
    for wave, colour in zip(_WAVES, COLOURS, strict=False):
        exact, weak = (
            law(*medium, gamma=rock.gamma, wave=wave) for law in (phase_velocity, weak_phase_velocity)
        )
        speed, ray = group_velocity(*medium, gamma=rock.gamma, wave=wave)
        speeds.plot(np.degrees(angle), exact, color=colour, label=wave)
        speeds.plot(np.degrees(angle), weak, "--", color=colour, linewidth=1)
        fronts.plot(speed * np.sin(ray), speed * np.cos(ray), color=colour)
        fronts.plot(weak * np.sin(angle), weak * np.cos(angle), "--", color=colour, linewidth=1)
    fronts.plot(rock.vp0 * np.sin(angle), rock.vp0 * np.cos(angle), ":", color="0.4", label="Isotropic P")
    speeds.plot([], [], "--", color="0.4", linewidth=1, label="Weak anisotropy")
    speeds.set(xlabel="Phase angle from the vertical (°)", ylabel="Phase velocity (m/s)", xlim=(0, 90))
    speeds.set_title(
        f"ε = {number(rock.epsilon, 3)}, δ = {number(rock.delta, 3)}, γ = {number(rock.gamma, 3)}"
    )
    fronts.set(xlabel="Distance (m)", ylabel="Depth (m)", title="Wavefronts after 1 s", aspect="equal")
    fronts.set_ylim(1.08 * rock.vp0, 0)
    figure.legend(loc="outside lower center", ncols=5, frameon=False)
    chapter.add_figure(figure, "wavefronts", caption)


def add_model_wavefronts(chapter: Chapter, earth: Earth[Rows]) -> None:
    """Add to a ``chapter`` the wavefronts of the most anisotropic rock of the ``earth``, if it has any."""
    fields = {name: section.narrowed().values for name, section in earth.sections().items()}
    strongest = fields["epsilon"] >= np.percentile(fields["epsilon"], 95)
    vp0, epsilon, delta = (float(np.median(fields[name][strongest])) for name in ("vp0", "epsilon", "delta"))
    if max(abs(epsilon), abs(delta)) >= _VISIBLE_ANISOTROPY and not chapter.shear:
        add_wavefronts(
            chapter,
            Rock(vp0, ROCK_VS_VP * vp0, np.nan, epsilon, delta),
            "Waves in the twentieth of the final model that has the highest ε. P data do not measure "
            f"shear waves: Vs0/Vp0 = {ROCK_VS_VP} and γ = 0 are assumed.",
        )


def add_log_wavefronts(chapter: Chapter, study: WellStudy) -> None:
    """Draw the wavefronts of the layer whose bedding causes the most anisotropy, if there is a log."""
    if averages := {layer.name: layer.backus for layer in study.layers if layer.backus}:
        name = max(averages, key=lambda name: float(averages[name].epsilon))
        caption = f"Waves in the Backus average of {name}, where bedding causes the most anisotropy."
        add_wavefronts(chapter, averages[name], caption)


def add_resolution(chapter: Chapter, resolution: Sequence[Resolution]) -> None:
    """Add to a ``chapter`` the table of the ``resolution`` at each horizon."""
    chapter.add_table(
        "Resolution at each horizon. Beds thinner than the vertical resolution, a quarter wavelength, merge. "
        "Migration shrinks the Fresnel zone along the line, but not across it.",
        (
            "Horizon",
            "Depth (m)",
            "Frequency (Hz)",
            "Velocity (m/s)",
            "Vertical resolution (m)",
            "Fresnel radius (m)",
        ),
        (
            (
                each.horizon,
                *map(number, (each.depth, each.frequency, each.velocity, each.vertical, each.fresnel_radius)),
            )
            for each in resolution
        ),
        heading="Resolution",
    )


def add_rock_sections(chapter: Chapter, density: Section, porosity: Section, image: Section) -> None:
    """Add to a ``chapter`` the ``density``, in kg/m³, and the ``porosity``, each over the depth ``image``."""
    figure, axes = panels(2, 1, 8.0, sharex=True)
    rock = porosity.values < 1
    low, high = (density.values[rock].min(), porosity.values[rock].max()) if rock.any() else (None, None)
    show_overlay(axes[0], density, image, "Gardner density", "Density (kg/m³)", cmap="viridis", vmin=low)
    show_overlay(axes[1], porosity, image, "Wyllie porosity", "Porosity", cmap="cividis", vmin=0, vmax=high)
    axes[0].label_outer()
    caption = (
        "Empirical transforms of the final Vp0: they are as smooth as it is, and not calibrated to a well."
    )
    chapter.add_figure(figure, "rock_sections", caption)
