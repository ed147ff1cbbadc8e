# Copy this into .gitlab-ci.yml. CERTL_REPOSITORY is where you take certl from; pin CERTL_COMMIT, so
# that you know which validator you trust.
stages: [check, validate]

.certl:
  image: rust:1.95
  variables:
    CERTL_REPOSITORY: https://example.com/OWNER/certl.git
    CERTL_COMMIT: COMMIT
    CERTL_PROJECT: certl.toml
  script:
    - git clone --quiet "$CERTL_REPOSITORY" /tmp/certl
    - git -C /tmp/certl checkout --quiet "$CERTL_COMMIT"
    - /tmp/certl/scripts/certl-ci

check:
  extends: .certl
  stage: check
  variables:
    CERTL_MODE: check
    CERTL_SEARCH: --timeout=300
  artifacts:
    when: always
    paths: [proofs/]

# This job builds none of the search code, and takes only the certificates from the first.
validate:
  extends: .certl
  stage: validate
  when: always
  variables:
    CERTL_MODE: validate
    CERTL_JUNIT: results.xml
  artifacts:
    when: always
    reports:
      junit: results.xml
