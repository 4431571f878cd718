"""Pictures of the wavelet, of attenuation, and of the tie that corrects the wavelet."""

import numpy as np
from matplotlib.axes import Axes
from scipy import fft

from vtiflow.processing import Recipe
from vtiflow.processing.steps import Deghosting, Designature
from vtiflow.processing.wavelet import Calibration, WellTie
from vtiflow.report.chapter import Chapter
from vtiflow.report.style import COLOURS, panels


def draw_wavelet(chapter: Chapter, recipe: Recipe, calibration: Calibration) -> None:
    """The wavelet and its spectrum before and after their correction, and the evidence for Q and the tie."""
    _draw_before_and_after(chapter, recipe, calibration)
    if (found := calibration.attenuation) is not None:
        figure, (ax,) = panels(height=2.8)
        ax.plot(found.time, found.centroid, "o", color=COLOURS[0], label="Measured")
        ax.plot(
            found.time, found.fitted, color=COLOURS[1], label=f"1/Q = {found.loss:.4f} ± {found.error:.4f}"
        )
        ax.set(xlabel="Time (s)", ylabel="Centroid frequency (Hz)")
        ax.legend()
        chapter.add_figure(
            figure, "attenuation", "The fall of the reflections' frequency with time, which gives Q."
        )
    for number, (before, after) in enumerate(zip(calibration.before, calibration.after, strict=False), 1):
        figure, axes = panels(2, 1, 4.2, sharex=True)
        for ax, title, tie in zip(axes, ("Before", "After"), (before, after), strict=True):
            _draw_tie(ax, title, tie)
        axes[0].legend(ncols=2)
        axes[1].set_xlabel("Two-way time (s)")
        caption = (
            f"{before.name}: the time image against the synthetic seismogram, before and after any "
            "correction of attenuation, shift and phase."
        )
        chapter.add_figure(figure, f"time_tie_{number}", caption)


def _draw_tie(ax: Axes, title: str, each: WellTie) -> None:
    time = each.tie.time.values
    ax.plot(time, each.tie.trace, color="black", linewidth=1, label="Image")
    ax.plot(time - each.tie.shift, each.tie.synthetic, color=COLOURS[1], linewidth=1, label="Synthetic")
    ax.set(title=f"{title}: correlation {each.correlations(np.zeros(1))[0].real:.2f}", yticks=[])


def _draw_before_and_after(chapter: Chapter, recipe: Recipe, calibration: Calibration) -> None:
    wavelet, correction, band = calibration.wavelet, calibration.correction, recipe.band
    size = 8 * len(wavelet.x)
    frequency = fft.rfftfreq(size, wavelet.x[1] - wavelet.x[0])
    before = fft.rfft(wavelet.y, size)
    after = before * np.exp(1j * (2 * np.pi * frequency * correction.delay - correction.phase))
    designature, ghosts = recipe.step(Designature), recipe.step(Deghosting).ghosts
    if designature.response is not None and recipe.wavelet is not None:
        after = after * np.interp(frequency, designature.response.x, designature.response.y)
    if ghosts is not None:
        after = after * ghosts.inverse(frequency)
    if designature.hole_ghosts is not None:
        after = after * designature.hole_ghosts.usual_inverse(frequency)
    figure, (left, right) = panels(1, 2, 3.4)
    for name, spectrum, colour in zip(("As recorded", "After"), (before, after), COLOURS, strict=False):
        values, amplitude = fft.irfft(spectrum, size)[: len(wavelet.x)], np.abs(spectrum)
        left.plot(1000 * wavelet.x, values / (np.abs(values).max() + 1e-30), color=colour, label=name)
        right.plot(frequency, 20 * np.log10(amplitude / (amplitude.max() + 1e-30) + 1e-9), color=colour)
    left.axvline(0, color="0.6", linewidth=0.8)
    left.set(xlabel="Time from the reflection's true time (ms)", ylabel="Amplitude")
    right.set(xlabel="Frequency (Hz)", ylabel="Amplitude (dB)", xlim=(0, 1.5 * band.high), ylim=(-40, 3))
    left.legend()
    is_known = recipe.wavelet is not None or correction.delay or correction.phase
    assumed = (
        "" if is_known else " No wavelet was removed: this is the zero-phase one of the line's spectrum."
    )
    chapter.add_figure(figure, "wavelet", f"The wavelet of a vertical reflection, and its spectrum.{assumed}")
