# What the rules need. recsa itself comes from where the workflow is.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - biopython=1.88
  - gemmi=0.7.5
  - jinja2=3.1.6
  - numba=0.68.0
  - numpy=2.4.6
  - pandas=3.0.6
  - pip
  # Their makers' wheels hold HMMER and htslib.
  - pip:
      - pyhmmer==0.12.3
      - pysam==0.24.1
