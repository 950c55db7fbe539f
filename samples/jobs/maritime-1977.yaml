# The worked examples of the 1977 Maritime manual. Each point goes to the first grid whose area holds it.
version: 1
input: ../maritime-1977.csv
output: ../out/
from: EPSG:4267
to: [PEI1977, NS1977-4, NB1977]
add: [covariance, factors]
