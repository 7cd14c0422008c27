# conda supplies Python and pip; every package comes from the lock file beside this one.
# Use it with `conda env create`. Snakemake's `--sdm conda` would copy it away from the lock file.
name: rbfra
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.lock
