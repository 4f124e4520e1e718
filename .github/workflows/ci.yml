name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  # make setup, lint, test, figures and book. Debian, because Ubuntu's Chromium is a snap.
  everything:
    runs-on: ubuntu-latest
    container: python:3.11-bookworm
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: bash .ci/run
      - uses: actions/upload-artifact@v4
        with:
          name: book
          path: build/book
      - uses: actions/upload-artifact@v4
        if: failure()
        with:
          name: partly-run-notebooks
          path: build/**/*.failed.ipynb
          if-no-files-found: ignore

  figures:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
      - run: make figures ARGS="--out build/fresh"
      - run: .venv/bin/python .ci/compare_results.py figures build/fresh
