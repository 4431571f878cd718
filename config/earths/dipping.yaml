# Layers that dip by up to 8 degrees, with a slow shale under a fast limestone.
synthetic:
  earth: dipping

inputs:
  seismic: shots.sgy
  wells:
    - name: Dipping-1
      cdp: 413
      checkshots: checkshots.csv
      tops: tops.csv
      sonic: sonic.las
