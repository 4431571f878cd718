# The dependencies in pyproject.toml, apart from Snakemake, which runs outside this environment.
# It is for `--sdm conda`; vtiflow.post-deploy.sh adds vtiflow itself. A plain run needs no conda.
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - charset-normalizer>=3.4
  - flask>=3.1
  - jinja2>=3.1.2
  - lazy_loader>=0.4
  - llvmlite>=0.43
  - markupsafe>=2.1.2
  - matplotlib-base>=3.8.4
  - numba>=0.60
  - numpy>=2.0
  - pandas>=2.2.2
  - pillow>=10
  - plotly>=6
  - psutil>=5.9.4
  - pydantic>=2.11
  - pyproj>=3.6.1
  - rich>=13
  - ruamel.yaml>=0.18
  - scipy>=1.13
  - threadpoolctl>=3.5
  - typer>=0.16
  - typing_extensions>=4.12.2
  - waitress>=3.0.1
  - pip
  - pip:
      - lasio>=0.31
