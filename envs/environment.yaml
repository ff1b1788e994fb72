# For `snakemake --use-conda`. The versions are those of requirements.lock; a test holds them to it.
channels: [conda-forge, nodefaults]
dependencies:
  - python=3.11
  - pip
  - pip:
      - edfio==0.4.18
      - filelock==4.7.0
      - jinja2==3.1.6
      - jsonschema==4.26.0
      - lazy-loader==0.6
      - markupsafe==3.0.4
      - matplotlib==3.11.2
      - mne==1.13.2
      - mne-bids==0.20.0
      - numba==0.68.1
      - numpy==2.4.6
      - openpyxl==3.1.5
      - pandas==3.1.2
      - pyarrow==26.0.1
      - pymatreader==1.3.2
      - pyyaml==6.0.5
      - requests==2.34.2
      - scipy==1.17.1
      - snakemake==9.27.2
      - snakemake-executor-plugin-slurm==2.8.0
      - statsmodels==0.15.0
      - tqdm==4.70.2
