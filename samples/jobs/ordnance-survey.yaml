# The Ordnance Survey's worked examples, from OSGB36 to the National Grid.
version: 1
input: ../ordnance-survey.csv
output: ../out/
from: EPSG:4277
to: EPSG:27700
add: [factors]
