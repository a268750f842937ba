# What the rules of the language model need: those of recsa.yaml, and the extra `esm`.
channels:
  - conda-forge
  - nodefaults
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
  # Its makers' wheel of torch can use a GPU, even if it is installed on a node that has none.
  - pip:
      - huggingface_hub==2.8.0
      - pyhmmer==0.12.3
      - pysam==0.24.1
      - safetensors==0.8.0
      - torch==2.13.0
