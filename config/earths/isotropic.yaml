# A faulted dome with no anisotropy: eta should come out as zero.
synthetic:
  earth: isotropic

inputs:
  seismic: shots.sgy
  wells:
    - name: Isotropic-1
      cdp: 389
      checkshots: checkshots.csv
      tops: tops.csv
      sonic: sonic.las
