version: "2"
run:
  build-tags: [generate, peer]
linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - errorlint
    - gocritic
    - intrange
    - misspell
    - nolintlint
    - revive
    - unconvert
    - usetesting
    - wastedassign
  settings:
    errcheck:
      exclude-functions:
        # Reports go through a buffer that keeps its first error, or to a terminal.
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
    staticcheck:
      # Errors of the protocol start with the name of the call, such as "Build".
      checks: [all, -ST1005]
  exclusions:
    rules:
      # Deferred closes are of files that were only read, or whose writes were checked.
      - linters: [errcheck]
        source: "^\\s*defer .*(Close|RemoveAll)\\("
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
