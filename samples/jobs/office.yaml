# An office's workbook, with a sheet for each site. From the second run on, the report says which points have changed.
version: 1
input: ../office.xlsx
output: ../out/
from: NB1977
to: EPSG:4267
all_sheets: true
compare: true
report: ../out/office.html
