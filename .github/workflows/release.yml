# Builds the files of a release on each system, tries the wheel, and keeps them as artefacts.
# It publishes nothing.
name: release
on: workflow_dispatch
permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-22.04, ubuntu-22.04-arm, macos-latest, windows-latest]
    runs-on: ${{ matrix.system }}
    defaults:
      run:
        shell: bash
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: rustup toolchain install 1.95.0 --profile minimal && rustup default 1.95.0
      - run: python -m pip install build && python scripts/release.py --twice
      - name: Try the wheel
        run: |
          python -m pip install dist/*.whl
          python -c 'import certl; assert certl.check("corpus/smv/arbiter.smv", certificate="a.cert")'
          certl-validate check corpus/smv/arbiter.smv --certificate a.cert
      - uses: actions/upload-artifact@v4
        with:
          name: certl-${{ matrix.system }}
          path: dist/
