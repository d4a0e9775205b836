name: bures
channels:
  - conda-forge
dependencies:
  - python=3.11
  - cxx-compiler
  - pip
  - pip:
      - --constraint constraints.txt
      - --editable .[bench]
