# A vtiflow case: vtiflow run --config THIS_FILE --out DIR
# Remove the '# ' before a setting to change it. null means: derive it from the data.

## The version of this file's format. (1)
version: 1

## The last stage to run. The report covers the stages that ran. (prepare, time_processing,
## diffraction, anisotropy, interval_velocity, tomography, migration, report)
# until: "report"

inputs:
  ## Prestack SEG-Y or SU: one file, or a list of files that together hold the line.
  seismic: "line.sgy"
  ## Velocity picks to use in place of automatic ones, in the form of velocities.csv.
  # velocities: null
  ## Time horizons to use in place of tracked ones, in the form of horizons.csv.
  # horizons: null
  ## Wells on the line.
  # wells: [{"name": "A-1", "cdp": 1200, "checkshots": "checkshots.csv", "tops": "tops.csv"}]
  ## Diffraction traveltime picks to use in place of automatic ones.
  # diffraction_picks: null
  ## Reflection amplitudes by angle and azimuth, as vtiflow avoaz reads them.
  # azimuthal_amplitudes: null

diffraction:
  ## A diffractor is listed if its weaker flank matches one wavelet this well. Lower it to list more. (>
  ## 0, < 1)
  # min_coherence: 0.45
  ## Your own picks, used instead of automatic ones: a table in the form of diffraction_picks.csv.
  # picks: null
  ## Events that stay smooth over about this distance are reflections. Default: 0.3 of the Fresnel
  ## radius. (> 0)
  # smoothing_m: null

interval_velocity:
  ## The method for a layer, by the name of the horizon at its top (surface for the first, all for the
  ## rest). Otherwise dix serves the top two layers and coherency those below. (dix, constrained,
  ## coherency)
  # methods: {}
  ## The images' depth sampling. By default a quarter of the shortest wavelength, rounded down. (≥ 0.1, ≤
  ## 32)
  # depth_step_m: null
  ## The bottom of the images. By default the depth that the record's length reaches. (> 0)
  # max_depth_m: null
  ## The distance between the nodes that carry each layer's velocity. By default 20 CMPs, within 100 to
  ## 400 m. (> 0)
  # node_spacing_m: null

migration:
  ## How far from its midpoint a trace is spread. By default, far enough for a 35° dip at the image's
  ## base. (> 0)
  # aperture_m: null
  ## The half angle of the cone below a trace's midpoint over which it is spread. (> 0, ≤ 90)
  # max_angle_deg: 60.0
  ## The stack leaves out offsets whose wavelet is stretched by more. The gathers are never muted. (> 0)
  # max_stretch_percent: 35.0
  ## Traces in each gather. By default the fold, but from 20 to 40. Empty bins are dropped. (≥ 1, ≤ 1000)
  # offset_bins: null
  ## Gathers are delivered this many CDPs apart. By default about 200 gathers, at most 10 CDPs apart. (≥
  ## 1)
  # gather_step_cdps: null

wells:
  ## Grain velocity in Wyllie's porosity: about 5500 for sandstone, 6400 for limestone. (≥ 3000, ≤ 8000)
  # matrix_velocity_m_s: 5500.0
  ## Pore-fluid velocity in Wyllie's porosity. (≥ 300, ≤ 2000)
  # fluid_velocity_m_s: 1500.0
  ## Knees are added to the sonic's drift curve until it meets the check shots to this rms, one-way. (>
  ## 0, ≤ 20)
  # drift_tolerance_ms: 0.75
  ## Also deliver density.sgy (Gardner) and porosity.sgy (Wyllie), from the final Vp0.
  # rock_sections: false
  ## A table of incidence_deg, azimuth_deg, amplitude from crossing lines, to invert for fractures.
  # azimuthal_amplitudes: null

report:
  ## The page's heading. By default, the name of the seismic file.
  # title: null
  ## Resolution of the figure files, in dots per inch; figures are 11 inches wide. (≥ 50, ≤ 600)
  # dpi: 130
