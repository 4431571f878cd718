# The demo: a modelled marine line over a carbonate build-up, with a well and no picks.
# With a `synthetic` section, the paths in `inputs` name files that the modeller writes.
# A well is drilled at any CDP that you name. config/earths/ holds the other modelled cases.
synthetic:
  earth: demo

inputs:
  seismic: shots.sgy
  wells:
    - name: Demo-1
      cdp: 313
      checkshots: checkshots.csv
      tops: tops.csv
      sonic: sonic.las
