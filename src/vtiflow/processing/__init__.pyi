from .amplitudes import balance_amplitudes as balance_amplitudes, plan_automatic_gain as plan_automatic_gain
from .apply import apply_recipe as apply_recipe
from .clean import plan_cleaning as plan_cleaning
from .flow import clean_in_one_pass as clean_in_one_pass
from .gain import gain_curve as gain_curve
from .passes import (
    has_offsets as has_offsets,
    has_structure as has_structure,
    line_kind as line_kind,
    sample_records as sample_records,
    sample_rows as sample_rows,
    shown_gather as shown_gather,
    shown_near_traces as shown_near_traces,
    trial_gathers as trial_gathers,
)
from .recipe import Curve as Curve, Kind as Kind, Recipe as Recipe
from .settings import (
    AmplitudeSettings as AmplitudeSettings,
    BackboneSettings as BackboneSettings,
    BadTraceSettings as BadTraceSettings,
    CleaningSettings as CleaningSettings,
    DatumSettings as DatumSettings,
    DeconvolutionSettings as DeconvolutionSettings,
    GainSettings as GainSettings,
    LinearNoiseSettings as LinearNoiseSettings,
    PickingSettings as PickingSettings,
    RefractionSettings as RefractionSettings,
    ResidualStaticsSettings as ResidualStaticsSettings,
    StackSettings as StackSettings,
    TimeMigrationSettings as TimeMigrationSettings,
)
