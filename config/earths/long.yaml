# A line for timing: 3,144 CMPs, 13 horizons, 60 fold and 6 s, modelled by rays. It is 1.1 GB.
synthetic:
  earth: long

inputs:
  seismic: shots.sgy
  wells:
    - name: Long-1
      cdp: 581
      checkshots: checkshots.csv
      tops: tops.csv
      sonic: sonic.las
