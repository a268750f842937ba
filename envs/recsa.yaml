# What the rules need. recsa itself comes from where the workflow is.
channels:
  - conda-forge
  - bioconda
  - nodefaults
dependencies:
  - python=3.11
  - biopython=1.88
  - jinja2=3.1.6
  - numba=0.68.1
  - numpy=2.4.6
  - pandas=3.1.2
  - pyhmmer=0.12.3
  - pysam=0.24.1
