from .paths import (
    BASE as BASE,
    DELTA as DELTA,
    ETA as ETA,
    GRADIENT as GRADIENT,
    KINDS as KINDS,
    VNMO as VNMO,
)
