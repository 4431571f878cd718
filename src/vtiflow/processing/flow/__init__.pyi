from .decisions import write_decisions as write_decisions
from .history import History as History, StoredFlow as StoredFlow
from .one_pass import clean_in_one_pass as clean_in_one_pass, keeping_every_wave as keeping_every_wave
from .order import (
    FIRST_ON_RAW as FIRST_ON_RAW,
    FLOW as FLOW,
    LAST_ON_RAW as LAST_ON_RAW,
    STEPS as STEPS,
    built_in as built_in,
)
from .processed import Processed as Processed
from .runner import run_steps as run_steps
from .station_statics import station_numbers as station_numbers
from .step import Example as Example, Step as Step
