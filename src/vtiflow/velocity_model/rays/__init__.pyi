from .paths import BASE as BASE, ETA as ETA, GRADIENT as GRADIENT, KINDS as KINDS, VNMO as VNMO
