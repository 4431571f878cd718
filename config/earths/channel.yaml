# A sloping, channelled sea floor over a silt with a negative delta.
synthetic:
  earth: channel

inputs:
  seismic: shots.sgy
  wells:
    - name: Channel-1
      cdp: 445
      checkshots: checkshots.csv
      tops: tops.csv
      sonic: sonic.las
