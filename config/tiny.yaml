# The smallest case that runs every stage: 1,080 ray-modelled traces and a well.
synthetic:
  earth: tiny
  jobs: 1

inputs:
  seismic: shots.sgy
  wells:
    - name: Tiny-1
      cdp: 151
      checkshots: checkshots.csv
      tops: tops.csv
      sonic: sonic.las

tomography:
  max_isotropic_iterations: 1
  max_vti_iterations: 1
  grid_iterations: 1

report:
  dpi: 50
