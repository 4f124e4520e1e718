# conda env create -f environment.yml && conda activate ecoepi && ecoepi figures
# conda supplies Python; the packages are the same pins that make installs.
name: ecoepi
channels:
  - conda-forge
dependencies:
  - python=3.12
  - pip
  - pip:
      - -r requirements.txt
      - -c requirements-extras.txt
      - -e .[lab]
