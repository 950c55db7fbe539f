# The synthetic network, from New Brunswick's 1977 grid to UTM on NAD83.
version: 1
input: [../network.csv]
output: ../out/
from: NB1977
steps:
  # A mean shift for the continent, good to a few metres. Real work uses the province's grid.
  - to: EPSG:4269
    helmert: {tx: -22, ty: 157, tz: 176, sd_tx: 6, sd_ty: 4, sd_tz: 4}
    keep: nad83
  - to: EPSG:26919
add: [factors]
report: [../out/network.json, ../out/network.html]
