name: test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0  # a test runs the released versions
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: envs/requirements.lock
      - name: Keep the PhysioNet recordings between runs
        uses: actions/cache@v4
        with:
          path: resources/downloads
          key: physionet-${{ hashFiles('config/physionet.recordings.tsv') }}
      - name: Rebuild the PhysioNet study from its recordings
        run: make physionet
      - name: Run every check, and compare with the reference
        run: make test
      - name: Upload the report
        if: always()
        uses: actions/upload-artifact@v4
        with:
          name: report
          path: |
            results/physionet/report.html
            results/physionet/qc.html
