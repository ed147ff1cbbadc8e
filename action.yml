name: certl
description: Check temporal properties with certl, or confirm stored certificates with its validator alone.
inputs:
  mode:
    description: "`check` searches and writes the certificate; `validate` needs only the validator, and reads it."
    default: check
  project:
    description: The project file.
    default: certl.toml
  model:
    description: One model file, in place of the project file.
    default: ""
  certificate:
    description: The certificate file of that one model, to write or to read.
    default: certl.cert
  question:
    description: Further arguments that both modes must share, such as `--deny-warnings` or `--shard=1/4`. One argument a line, with no quotes.
    default: ""
  search:
    description: Arguments for `check` only, such as `--timeout=60`. One argument a line.
    default: ""
  junit:
    description: A file to write the results to as JUnit XML.
    default: ""
  sarif:
    description: A file to write the results to as SARIF, for code scanning.
    default: ""
  archive:
    description: The path or the https URL of a release archive. With none, certl is compiled, which needs Rust.
    default: ""
  sha256:
    description: The checksum that the archive must have.
    default: ""
outputs:
  exit-code:
    description: 0 all verdicts are as expected, 1 one is not, 2 bad input, 3 one is unknown, 4 the certificate is rejected.
    value: ${{ steps.certl.outputs.exit-code }}
runs:
  using: composite
  steps:
    # The inputs pass through the environment, so that no shell ever reads them as code.
    - id: certl
      shell: bash
      run: '"$GITHUB_ACTION_PATH/scripts/certl-ci"'
      env:
        CERTL_MODE: ${{ inputs.mode }}
        CERTL_PROJECT: ${{ inputs.project }}
        CERTL_MODEL: ${{ inputs.model }}
        CERTL_CERTIFICATE: ${{ inputs.certificate }}
        CERTL_QUESTION: ${{ inputs.question }}
        CERTL_SEARCH: ${{ inputs.search }}
        CERTL_JUNIT: ${{ inputs.junit }}
        CERTL_SARIF: ${{ inputs.sarif }}
        CERTL_ARCHIVE: ${{ inputs.archive }}
        CERTL_SHA256: ${{ inputs.sha256 }}
