#!/bin/sh
# Double-click this to open Trigpoint's page in the browser. It needs the program trigpoint beside it.
exec "$(dirname "$0")/trigpoint" serve --exit-after 5m "$@"
