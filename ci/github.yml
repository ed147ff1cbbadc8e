# Copy this to .github/workflows/models.yml. OWNER/certl is the repository that you take certl from;
# pin it to a commit, so that you know which validator you trust. Both jobs read certl.toml, whose
# certificates are expected in proofs/. With the inputs `archive` and `sha256`, a job needs no Rust.
name: models
on: [push, pull_request]
permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: dtolnay/rust-toolchain@stable
      - uses: OWNER/certl@COMMIT
        with:
          search: --timeout=300
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: proofs
          path: proofs/

  # This job builds none of the search code, and takes only the certificates from the first.
  validate:
    needs: check
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: dtolnay/rust-toolchain@stable
      - uses: actions/download-artifact@v4
        with:
          name: proofs
          path: proofs/
      - uses: OWNER/certl@COMMIT
        with:
          mode: validate
