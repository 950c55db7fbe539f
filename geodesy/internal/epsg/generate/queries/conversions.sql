select code, method, method_name, lat0, lon0, lat1, lat2, azimuth, skew, scale, false_easting, false_northing, height
from projection where auth_name = 'EPSG' and code in (select conversion_code from projected_crs where auth_name = 'EPSG')
order by code;
