"""The delivered sections that hold a quantity, and not seismic amplitudes."""

QUANTITIES = {
    "vp0": "Vp0 (m/s)",
    "vp_iso": "Isotropic velocity (m/s)",
    "vp0_tomography": "Vp0 (m/s)",
    "epsilon": "ε",
    "epsilon_tomography": "ε",
    "delta": "δ",
    "delta_tomography": "δ",
    "tilt_deg": "Tilt (°)",
    "confidence": "Confidence",
    "depth_error": "Depth error (m)",
    "density": "Density",
    "porosity": "Porosity",
    "crs_angle": "Emergence angle",
    "crs_rnip": "NIP-wave radius",
    "crs_kn": "Normal-wave curvature",
    "crs_coherence": "Coherence",
}
"""The colour bar's label for each delivered section that is not a seismic amplitude."""
