-- The rule on regions needs an area's countries, which the dataset lists for ETRF under a second code.
select code, name, replace(replace(iif(code = 1298, (select description from extent where auth_name = 'EPSG' and code = 4755), description),
                                   char(10), ' '), char(13), '') description,
       west_lon west, south_lat south, east_lon east, north_lat north
from extent where auth_name = 'EPSG' and west_lon is not null
 and code in (select area from area_of where owner like '%crs' or owner like '%transformation' or owner like '%operation') order by code;
