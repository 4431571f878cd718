# Snakemake applies this profile unless it is given another.
rerun-triggers: [mtime, params, input] # code is in params, by content: reinstalling reruns nothing
rerun-incomplete: true
nolock: true # the workflow takes a lock of its own, which a killed run cannot leave behind
scheduler: greedy
cores: all
