# What the rules need. recsa itself comes from the checkout that holds the workflow.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - biopython=1.88
  - jinja2=3.1
  - numba=0.68
  - numpy=2.4
