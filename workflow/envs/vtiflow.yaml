# For `--sdm conda`. A plain run needs no conda: jobs use the Python that runs Snakemake.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11
  - jinja2>=3.1
  - lasio>=0.31
  - matplotlib-base>=3.8
  - numba>=0.60
  - numpy>=2.0
  - pydantic>=2.7
  - pyyaml>=6
  - scipy>=1.13
