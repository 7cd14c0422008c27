name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: envs/*.lock
      - run: bash .ci/run
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: quick-report
          path: |
            figures/quick/report.html
            logs/
