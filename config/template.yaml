# A vtiflow case: vtiflow run --config THIS_FILE --out DIR
# Remove the '# ' before a setting to change it. null means: derive it from the data.

## The version of this file's format. A later one needs a newer vtiflow. (≥ 1, ≤ 1)
version: 1

## The last stage to run. The report covers the stages that ran. (prepare, time_processing,
## diffraction, anisotropy, interval_velocity, tomography, migration, report)
# until: "report"

inputs:
  ## Prestack SEG-Y, SU, SEG-2 or SEG-D: one file, or a list of files that together hold the line.
  seismic: "line.sgy"
  ## processed gathers are left as they are. So are nmo_corrected ones, once their moveout has been put
  ## back with inputs.velocities. (raw, processed, nmo_corrected)
  # state: "raw"
  ## SPS or P1/90 files, or station tables, whose geometry replaces that of the trace headers.
  # stations: []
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
  ## The guns' far-field signature, as time_ms, amplitude, to use in place of an estimated wavelet.
  # signature: null
  ## First breaks to use in place of automatic ones, in the form of first_breaks.csv.
  # first_breaks: null
  ## Traces to kill, reverse or keep, in the form of trace_edits.csv. Others are edited automatically.
  # trace_edits: null
  ## A top mute, an inside mute or both, in place of automatic ones, in the form of mutes.csv.
  # mutes: null
  ## The whole statics of any sources and receivers, in the form of statics.csv.
  # statics: null
  ## A starting model's vertical P velocity, as depth SEG-Y from the datum down.
  # vp0: null
  ## Its Thomsen ε, likewise. By default zero.
  # epsilon: null
  ## Its Thomsen δ, likewise. By default zero.
  # delta: null
  ## The tilt of its symmetry axis in degrees, likewise, which tomography then leaves as it is. It is
  ## positive where the beds deepen toward higher CDPs.
  # tilt: null

prepare:
  ## The line to read, where a file of velocities, horizons or P1/90 navigation holds several.
  # line_name: null
  ## The unit of length in the seismic headers. By default, what the file declares. (metres, feet)
  # units: null
  ## What places the traces: their coordinates, their offsets, or a regular layout (end-on with channel 1
  ## nearest or farthest, or a split spread). By default, coordinates that agree with the offsets.
  ## (coordinates, offsets, end_on, end_on_far_first, split)
  # geometry: null
  ## What stored coordinates are multiplied by, in place of the headers' scalar: 0.01 for centimetres. (>
  ## 0)
  # coordinate_scale: null
  ## The bin size. By default that of the file's CDP numbers, or else half the receiver spacing. (≥ 0.01,
  ## ≤ 1000)
  # cmp_spacing_m: null
  ## For a file without coordinates: the move from one record to the next. It is negative if the shots
  ## move towards an end-on spread, or towards channel 1 of a split spread. A layout needs none if each
  ## record has its source's position. (≥ -5000, ≤ 5000)
  # shot_spacing_m: null
  ## For a regular layout: the distance between channels. (> 0, ≤ 1000)
  # receiver_spacing_m: null
  ## For a regular layout: the distance from the source to the nearest channel. (≥ 0, ≤ 20000)
  # near_offset_m: null
  ## For a regular layout in a file without record and channel numbers: seismic traces a shot. (> 0)
  # channels: null
  ## How samples are stored, where the file's header is wrong. (ibm, ieee, ieee64, int8, int16, int24,
  ## int32, int64, uint8, uint16, uint24, uint32, uint64)
  # sample_format: null
  ## Samples a trace, where the headers lack it. (> 0, ≤ 200000)
  # samples: null
  ## The sample interval, where the headers lack it or disagree. (≥ 0.005, ≤ 100)
  # sample_interval_ms: null
  ## The time of every trace's first sample, in place of the headers' delays. (≥ -30000, ≤ 30000)
  # delay_ms: null
  ## Go on with the whole traces of a file that is cut short.
  # allow_truncated: false
  ## Trace header fields that are not in their standard place: the first byte, as in {cdp: 17}, or byte
  ## and type (i2, i4, f4), as in {offset: "233:f4"}. 0 ignores a field. (record, channel, cdp,
  ## trace_code, offset, receiver_elevation, source_elevation, source_depth, water_depth,
  ## elevation_scalar, coordinate_scalar, source_x, source_y, receiver_x, receiver_y, uphole_time, delay,
  ## cdp_x, cdp_y, source_point, receiver_datum, source_datum, receiver_water_depth, source_static,
  ## receiver_static, applied_static, weighting)
  # header_bytes: {}
  ## How coordinates are stored. By default integers, unless their bits and the offsets show floats.
  ## (integer, ibm, ieee)
  # coordinate_format: null
  ## The trace identification codes to keep: by default unknown, seismic, pressure and vertical. Of
  ## these, unless the list is changed, only one component is kept.
  # trace_codes: [0, 1, 11, 12, 15]
  ## The first and the last CDP to process, as in [200, 400]. By default all.
  # cdp_range: null
  ## The first and the last field record to process. By default all.
  # record_range: null
  ## The least and the greatest absolute offset to process. By default all.
  # offset_range_m: null
  ## Whether the line was shot at sea. By default, judged from elevations, water depths and the spread.
  # marine: null
  ## How far the line's heading may stray from straight before it is refused as too crooked for 2D. (> 0,
  ## ≤ 90)
  # max_bend_deg: 75.0
  ## What becomes of records shot at one place: subtract reverses every second one, as for shear waves
  ## struck from opposite sides. By default they are summed if stations are given, and otherwise kept.
  ## (keep, sum, subtract)
  # repeated_blows: null
  ## The time after the shot at which traces are cut. By default they are kept whole. (> 0)
  # record_length_s: null
  ## apply shifts traces by the source and receiver statics of their headers or stations; applied says
  ## that they are on the headers' datum already, ignore that they are not. By default bytes 103-104
  ## tell. (apply, applied, ignore)
  # header_statics: null
  ## Whether vibroseis has been correlated; if not, it is with its pilot trace. By default flags tell.
  # correlated: null
  ## Receivers that the headers put on the sea floor stop a run. towed says that the headers are wrong;
  ## sea_floor lifts them to sea level by a vertical static, which suits only shallow water. (towed,
  ## sea_floor)
  # marine_receivers: null
  ## What the text header of delivered SEG-Y calls the map's system: EPSG:32631. By default, the input's.
  # coordinate_system: null
  ## The unit of map coordinates in delivered SEG-Y. Depths, elevations and offsets stay in metres.
  ## (metres, feet)
  # map_units: "metres"
  ## Resample records that hold nothing above 30% of Nyquist's frequency, which saves time.
  # resample: true
  ## The unit of the velocity file, where it does not say and its values fit more than one. (m/s, ft/s,
  ## km/s)
  # velocity_units: null
  ## The unit of well depths, where a file does not say. (metres, feet)
  # well_units: null
  ## Whether well depths are below sea level or below the rig's reference, where a file does not say.
  ## (subsea, measured)
  # well_depths: null
  ## The height above sea level of the zero of measured depth. By default, what the well's files say. (≥
  ## -500, ≤ 6000)
  # well_elevation_m: null
  ## The well to read from a file that holds several. By default, the name in inputs.wells, or else the
  ## one that the well's other files give.
  # well_name: null
  ## The direction in which CDP numbers grow, clockwise from north, for placing a deviated well. By
  ## default, from the line's map coordinates. (≥ 0, ≤ 360)
  # line_azimuth_deg: null
  ## The height above sea level at which check-shot times start. By default, what the levels show. (≥
  ## -500, ≤ 6000)
  # checkshot_datum_m: null
  ## What check-shot times are, where the file does not say. (one_way, two_way)
  # checkshot_times: null
  ## The mnemonic of the P-wave sonic, if it is not one of the usual ones. DT:2 is the second DT.
  # sonic_curve: null
  ## The unit of the sonic, in place of the one in the LAS file. (us/ft, us/m)
  # sonic_units: null

time_processing:
  ## Bridge spikes of up to three samples.
  # despike: true
  ## Subtract power-line hum and other steady ringing. Unset: if the traces have any in the band.
  # hum_removal: null
  ## Turn down low-frequency bursts that neighbouring traces do not share.
  # swell_removal: true
  ## Lowest frequency passed in full. Unset: from where reflections are coherent.
  # band_low_hz: null
  ## Highest frequency passed in full. Unset: from where reflections are coherent.
  # band_high_hz: null
  ## At sea, subtract the direct wave; on land, mute the first arrivals.
  # direct_wave_removal: true
  ## Move sources and receivers to the datum, by their elevations, depths and uphole times.
  # datum_statics: true
  ## Elevation of time zero and depth zero on land. Unset: the mean surface, or in hills a level just
  ## above the ground. At sea it is sea level. (≥ -1000, ≤ 9000)
  # datum_m: null
  ## Velocity between the base of the weathering and the datum. Unset: from the first arrivals.
  # replacement_velocity_m_s: null
  ## Drop traces that are far louder, weaker or noisier than their neighbours.
  # bad_trace_removal: true
  ## On land, find receiver stations that were wired backwards, and turn their traces.
  # reversed_station_turning: true
  ## On land, find the weathering by tomography of first breaks and replace it. Needs datum_statics.
  # refraction_statics: true
  ## Velocity of the top layer. Unset: from the direct arrival, or else from uphole times.
  # weathering_velocity_m_s: null
  ## Remove slow linear noise from shot records, and turn down its aliased bursts. Unset: on land, where
  ## that improves a trial stack.
  # fk_filter: null
  ## Apparent velocity below which the f-k filter rejects. Unset: 60% of that of the first arrivals.
  # fk_velocity_m_s: null
  ## Even out the strength of shots and the coupling of receivers. Unset: on land.
  # amplitude_balancing: null
  ## Automatic gain control, which needs amplitude_balancing. Unset: if it improves a trial stack.
  # automatic_gain: null
  ## Give all shots and receiver stations one wavelet. Unset: on land, if that improves a trial stack.
  # surface_consistent_deconvolution: null
  ## Predictive removes reverberation and keeps the wavelet; spiking compresses a minimum-phase wavelet.
  ## (none, predictive, spiking)
  # deconvolution: "none"
  ## Prediction distance of predictive deconvolution. Unset: the length of the wavelet. (> 0, ≤ 2000)
  # deconvolution_gap_ms: null
  ## Operator length. Unset: long enough for the strongest reverberation. (> 0, ≤ 2000)
  # deconvolution_length_ms: null
  ## Take the wavelet to be minimum phase, and make it zero phase. Spiking deconvolution already does.
  # minimum_to_zero_phase: false
  ## Correct for dip across the line, where midpoints lie to its side and that improves a trial.
  # cross_dip: true
  ## Find the shot and receiver delays that line up the reflections. Unset: on land.
  # residual_statics: null
  ## Largest static expected at one shot or receiver. Unset: 0.6 of the dominant period. (> 0, ≤ 200)
  # max_static_ms: null
  ## Traces are multiplied by time to this power. Unset: the power that evens them out. (≥ 0, ≤ 4)
  # gain_power: null
  ## Mute the near offsets at the times when they only add noise to a stack. Unset: on land.
  # inside_mute: null
  ## Slowest stacking velocity tried. Unset: just under that of water, or from the reflections seen.
  # velocity_min_m_s: null
  ## Fastest stacking velocity tried. Unset: four times that of water, or from the reflections seen.
  # velocity_max_m_s: null
  ## Distance between velocity analyses. Unset: a 24th of the longest offset, and 4 CMPs at least. (> 0)
  # velocity_spacing_m: null
  ## NMO stretch beyond which samples are left out of the NMO stack. (≥ 5, ≤ 500)
  # max_stretch_percent: 40
  ## Half-width of the time migration's operator. Unset: from the depth of the record and the offsets. (>
  ## 0)
  # pstm_aperture_m: null
  ## Steepest dip that the time migration images. (≥ 5, ≤ 89)
  # pstm_max_angle_deg: 60
  ## Fade the dips of the time image on which its offsets do not agree.
  # pstm_dip_filter: true
  ## Pick the velocities once more on time-migrated gathers. Velocities that you give are never changed.
  # pstm_velocity_update: true
  ## Where the wavelet that is made zero-phase comes from. With auto it is inputs.signature, or else the
  ## clearest arrival, and a line that is zero-phase already is left alone. On land, auto takes it from
  ## the first arrivals of buried charges; first_arrivals does so for a hammer or a weight too. (auto,
  ## direct_wave, sea_floor, spectrum, first_arrivals, none)
  # wavelet: "auto"
  ## The ghosts that inputs.signature includes. A far-field signature has the source's, and wavelet.csv
  ## has both. (none, source, both)
  # signature_ghosts: "source"
  ## Remove the air gun's bubble. Unset: whenever the wavelet is made zero-phase.
  # debubble: null
  ## Remove the source and receiver ghosts, or on land the shot hole's. Unset: whenever a ghosted wavelet
  ## is made zero-phase.
  # deghosting: null
  ## Tow depth of the source. Unset: from the headers, unless the ghost notches contradict them. (> 0, ≤
  ## 60)
  # gun_depth_m: null
  ## Tow depth of the receivers. Unset: from the headers, unless the ghost notches contradict them. (> 0,
  ## ≤ 60)
  # streamer_depth_m: null
  ## Multiply the traces by −1, on land too. An estimated wavelet already makes the sea floor a peak.
  # reverse_polarity: false
  ## The quality factor below the sea floor. Unset: from the fall of frequency with time. (≥ 2, ≤ 5000)
  # q: null
  ## Undo the dispersion that attenuation causes. Unset: if Q is given or is clearly measured.
  # q_phase_compensation: null
  ## Restore the high frequencies of late reflections. Unset: if that adds no noise to a trial stack.
  # q_amplitude_compensation: null
  ## The most that amplitude compensation raises any frequency over the dominant one. (≥ 0, ≤ 40)
  # q_gain_limit_db: 6
  ## Shift the traces and turn their phase to match a sonic's synthetic seismogram. Unset: if the tie is
  ## good, and clearly better for it.
  # well_tie: null
  ## Remove events that are slower than the primaries. Unset: only if a trial finds some.
  # radon: null
  ## Residual moveout at the longest offset beyond which an event is a multiple. Unset: from the band. (>
  ## 0, ≤ 2000)
  # radon_cut_ms: null
  ## Predict sea-surface multiples from the data and subtract them. Unset: only if a trial finds some.
  # srme: null
  ## Make the CRS stack and its attribute sections.
  # crs: true
  ## Near-surface velocity, which scales the CRS attributes. Unset: the shallowest stacking velocity. (≥
  ## 100, ≤ 8000)
  # crs_surface_velocity_m_s: null
  ## Midpoint half-aperture of the CRS stack. Unset: the radius of the Fresnel zone at each time. (> 0)
  # crs_aperture_m: null
  ## Also deliver gathers enhanced by partial CRS stacks, for lines of low fold.
  # crs_gathers: false
  ## Apply dip moveout, so that dipping and flat events stack at one velocity.
  # dmo: true
  ## The most horizons to track when none are given. By default, one for every four dominant periods. (≥
  ## 1, ≤ 100)
  # max_horizons: null
  ## Move given horizons onto the nearest reflection. If false they are only interpolated and extended.
  # snap_horizons: true
  ## Steps of your own: Python functions, or commands that take SU traces. The case then runs that code.
  # steps: []

diffraction:
  ## A diffractor is listed if its weaker flank matches one wavelet this well. Lower it to list more. (>
  ## 0, < 1)
  # min_coherence: 0.4
  ## What stays smooth over about this distance is a reflection. Default: 0.3 of the Fresnel radius. (>
  ## 0)
  # smoothing_m: null

anisotropy:
  ## Vs0/Vp0 in the exact traveltimes: 0.55 suits rocks, and 0 suits data from an acoustic modeller. (≥
  ## 0, ≤ 0.75)
  # vs_vp: 0.55

interval_velocity:
  ## The method for a layer, by the name of the horizon at its top (surface for the first, all for the
  ## rest). Otherwise dix serves the top two layers and coherency those below. (dix, constrained,
  ## coherency)
  # methods: {}
  ## The images' depth sampling. By default a quarter of the shortest wavelength, rounded down. (≥ 0.005,
  ## ≤ 32)
  # depth_step_m: null
  ## The bottom of the images. By default the depth that the record's length reaches. (> 0)
  # max_depth_m: null
  ## Between the nodes of each layer's velocity. By default 20 CMPs, within 0.9 to 3.6 wavelengths. (> 0)
  # node_spacing_m: null

tomography:
  ## Also migrate two models without tomography, side by side: constrained velocity inversion with the
  ## anisotropy of reflection moveout, and the same with that of the diffractions.
  # compare_starting_models: false
  ## auto fits layers and then frees splines on a grid, which it keeps if they predict the held-out shots
  ## better. layers and grid keep that model untested. given images with the model in inputs as it
  ## stands. (auto, layers, grid, given)
  # model: "auto"
  ## The most updates of the splines. Evenly bedded rock needs about four; faulted rock takes them all.
  ## (≥ 1, ≤ 40)
  # grid_iterations: 20
  ## The most updates of the isotropic model. Raising it reuses those already made. (≥ 1, ≤ 20)
  # max_isotropic_iterations: 3
  ## The most updates of the VTI model. Raising it reuses those already made. (≥ 1, ≤ 20)
  # max_vti_iterations: 4
  ## The loop stops when an update takes less than this from the residual moveout. (≥ 0, < 100)
  # min_improvement_percent: 5.0
  ## Values to hold, by the name of the horizon at the layer's top (surface for the first layer); for
  ## example {top_shale: {delta: 0.05}}. The keys are vnmo_m_s, gradient_per_s, eta and delta.
  # fixed: {}
  ## Scales how quickly a layer is expected to change along the line. Lower is smoother. (> 0, ≤ 100)
  # lateral_freedom: 1.0
  ## Whether diffraction times constrain the VTI model, beside the reflections.
  # use_diffractions: true
  ## bedding holds the axis normal to the imaged beds (TTI). auto tries that with the splines if the beds
  ## dip, and keeps it if it predicts the held-out shots better. inputs.tilt overrules this. (auto,
  ## vertical, bedding)
  # symmetry_axis: "auto"

fwi:
  ## Number of rounds. Each reaches a higher frequency than the last, and a stopped run resumes after it.
  ## (≥ 1, ≤ 100)
  # rounds: 6
  ## Number of updates in a round. Each models four shots in every spread's length of the line. (≥ 1, ≤
  ## 10000)
  # steps: 60
  ## The top of the last round's band. By default 0.45 times that of the line. Time grows as its cube. (>
  ## 0)
  # max_frequency_hz: null
  ## Refine the velocities by waveform inversion, and migrate with the result if it passes its checks.
  # enabled: false

migration:
  ## How far from its midpoint a trace is spread. By default, enough for a 35° dip at the base. (> 0)
  # aperture_m: null
  ## The stack leaves out offsets whose wavelet is stretched by more. By default 30; 50 for a run's final
  ## Kirchhoff image of even beds; or more where near offsets are noisy. The gathers are never muted. (>
  ## 0)
  # max_stretch_percent: null
  ## The half angle of the cone below a trace's midpoint over which it is spread. (> 0, ≤ 90)
  # max_angle_deg: 60.0
  ## Traces in each gather. By default the fold, but from 20 to 40. Empty bins are dropped. (≥ 1, ≤ 1000)
  # offset_bins: null
  ## Gathers are delivered this many CDPs apart. By default about 200 gathers, at most 10 CDPs apart. (≥
  ## 1)
  # gather_step_cdps: null
  ## Fade the dips of the stack on which its offsets do not agree. The gathers are never filtered.
  # dip_filter: true
  ## The highest frequency in the RTM image. By default the top of the band. Time grows as its cube. (>
  ## 0)
  # rtm_max_frequency_hz: null
  ## Also image the final anisotropic model by RTM, and deliver psdm_rtm.sgy.
  # rtm: false
  ## Number of jobs that share RTM's shots. A run that is stopped keeps those that had finished. (≥ 1, ≤
  ## 10000)
  # rtm_jobs: 8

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

report:
  ## The page's heading. By default, the name of the seismic file.
  # title: null
  ## Resolution of the figure files, in dots per inch; figures are 11 inches wide. (≥ 50, ≤ 600)
  # dpi: 130
