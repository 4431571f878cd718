# A graben under 200 m of water, recorded raw: an air gun's bubble, both ghosts, sea-surface multiples and Q.
synthetic:
  earth: graben
  raw: true
  gun_depth_m: 6
  streamer_depth_m: 12
  bubble_period_ms: 110
  q: 150

inputs:
  seismic: shots.sgy
  wells:
    - name: Graben-1
      cdp: 345
      checkshots: checkshots.csv
      tops: tops.csv
      sonic: sonic.las
