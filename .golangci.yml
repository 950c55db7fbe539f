version: "2"
linters:
  default: standard
  enable: [copyloopvar, durationcheck, errorlint, misspell, nilerr, nolintlint, predeclared, unconvert, unparam, wastedassign]
  settings:
    misspell:
      mode: restricted
  exclusions:
    # Closing a file that was only read, and printing to the terminal, have no error worth handling.
    presets: [std-error-handling]
formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/trigpoint/trigpoint]
