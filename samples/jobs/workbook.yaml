# The same network as a workbook, which comes back with latitudes and longitudes beside the table.
version: 1
input: ../network.xlsx
output: ../out/
from: NB1977
to: EPSG:4267
out_angles: dms
