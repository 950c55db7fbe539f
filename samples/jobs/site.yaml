# From an old site grid, by a fitted model, to New Brunswick's 1977 grid and on to UTM. The data is synthetic.
# The model was made by: trigpoint fit site-common.csv --method conformal --to NB1977 -o site.json
version: 1
input: ../site-points.csv
output: ../out/
steps:
  - model: ../site.json
    keep: nb
  - to: EPSG:26719
