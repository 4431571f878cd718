# The libraries that jobs import, for `--sdm conda`, which is untested. A plain run needs no conda.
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
  - pillow>=10
  - pydantic>=2.8
  - pyyaml>=6
  - scipy>=1.13
