#!/bin/sh
# Makes static/outlines.json.gz: Natural Earth's countries at 1:10,000,000, as the TopoJSON of npm's world-atlas.
set -eu
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
archive=$(cd "$work" && npm pack --silent world-atlas@2.0.2)
tar -xzOf "$work/$archive" package/countries-10m.json | gzip -9n >static/outlines.json.gz
