# Brings synthetic Doppler positions from NWL 9D to WGS 72, with the two corrections
# of Vincenty's memorandum. The prefix makes the result the "to" side of a fit.
version: 1
input: ../doppler.csv
output: ../out/
from: +proj=geocent +ellps=NWL9D
steps:
  - to: EPSG:4984
    helmert: {s: -0.8263, rz: 0.26, convention: position_vector}
prefix: to_
