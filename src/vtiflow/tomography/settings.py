"""The ``tomography`` section of a case."""

from typing import Literal

from pydantic import Field

from vtiflow._runtime import Settings


class FixedLayer(Settings):
    """Values of one layer that tomography may not change."""

    vnmo_m_s: float | None = Field(None, ge=250, le=7500)
    """Interval NMO velocity halfway down the layer."""
    gradient_per_s: float | None = Field(None, ge=-20, le=100)
    """The growth of that velocity with depth."""
    eta: float | None = Field(None, ge=-0.15, le=0.6)
    """Anellipticity, in the VTI model."""
    delta: float | None = Field(None, ge=-0.25, le=0.45)
    """Thomsen's δ, in the VTI model."""


class PriorSettings(Settings):
    """What tomography assumes of the earth, and which data it fits."""

    fixed: dict[str, FixedLayer] = Field(default_factory=dict)
    """Values to hold, by the name of the horizon at the layer's top (`surface` for the first layer); for
    example `{top_shale: {delta: 0.05}}`. The keys are `vnmo_m_s`, `gradient_per_s`, `eta` and `delta`."""
    lateral_freedom: float = Field(1.0, gt=0, le=100)
    """Scales how quickly a layer is expected to change along the line. Lower is smoother."""
    use_diffractions: bool = True
    """Whether diffraction times constrain the VTI model, beside the reflections."""
    symmetry_axis: Literal["auto", "vertical", "bedding"] = "auto"
    """`bedding` holds the axis normal to the imaged beds (TTI). `auto` tries that with the splines if the
    beds dip, and keeps it if it predicts the held-out shots better. `inputs.tilt` overrules this."""


class LoopSettings(Settings):
    model: Literal["auto", "layers", "grid", "given"] = "auto"
    """`auto` fits layers and then frees splines on a grid, which it keeps if they predict the held-out shots
    better. `layers` and `grid` keep that model untested. `given` images with the model in `inputs` as it
    stands."""
    grid_iterations: int = Field(20, ge=1, le=40)
    """The most updates of the splines. Evenly bedded rock needs about four; faulted rock takes them all."""
    max_isotropic_iterations: int = Field(3, ge=1, le=20)
    """The most updates of the isotropic model. Raising it reuses those already made."""
    max_vti_iterations: int = Field(4, ge=1, le=20)
    """The most updates of the VTI model. Raising it reuses those already made."""
    min_improvement_percent: float = Field(5.0, ge=0, lt=100)
    """The loop stops when an update takes less than this from the residual moveout."""


class ComparisonSettings(Settings):
    compare_starting_models: bool = False
    """Also migrate two models without tomography, side by side: constrained velocity inversion with the
    anisotropy of reflection moveout, and the same with that of the diffractions."""


class TomographySettings(PriorSettings, LoopSettings, ComparisonSettings):
    """Isotropic, then VTI, tomography."""
