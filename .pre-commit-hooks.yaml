# Both hooks run the command that is on your PATH, on the certl.toml of your repository.
- id: certl
  name: certl
  description: Check every model of certl.toml, and bring its certificate up to date.
  entry: certl project
  language: system
  pass_filenames: false
  always_run: true
- id: certl-validate
  name: certl-validate
  description: Confirm every model of certl.toml from its stored certificate.
  entry: certl-validate project
  language: system
  pass_filenames: false
  always_run: true
