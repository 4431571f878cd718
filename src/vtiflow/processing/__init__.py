"""Time processing. Each cleaning step adds to a recipe, which one pass over the traces applies."""

from typing import TYPE_CHECKING

from vtiflow._runtime.exports import on_first_use

if TYPE_CHECKING:
    from vtiflow.processing.amplitudes import balance_amplitudes, plan_automatic_gain
    from vtiflow.processing.apply import apply_recipe
    from vtiflow.processing.clean import clean_in_one_pass, plan_cleaning
    from vtiflow.processing.finish import apply_statics_and_gain
    from vtiflow.processing.gain import gain_curve
    from vtiflow.processing.passes import (
        has_offsets,
        has_structure,
        line_kind,
        sample_records,
        sample_rows,
        trial_gathers,
    )
    from vtiflow.processing.recipe import Curve, Kind, Recipe
    from vtiflow.processing.record_examples import examples
    from vtiflow.processing.settings import (
        AmplitudeSettings,
        BackboneSettings,
        BadTraceSettings,
        CleaningSettings,
        DatumSettings,
        DeconvolutionSettings,
        GainSettings,
        LinearNoiseSettings,
        PickingSettings,
        RefractionSettings,
        ResidualStaticsSettings,
        StackSettings,
        TimeMigrationSettings,
    )
else:
    __getattr__, __dir__ = on_first_use(__name__, __file__)
