# conda supplies Python and pip; every package comes from the lock file beside this one.
name: rbfra
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.lock
