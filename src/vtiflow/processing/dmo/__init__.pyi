from .log_stretch import apply_dmo as apply_dmo
