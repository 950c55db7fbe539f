select c.code, c.method_code method, c.method_name,
       -- Lambert's variant B has a natural origin, which is its standard parallel, and a false one.
       max(case when parameter in (8811, 8821) or parameter = 8801 and method_code != 1102 then value end) lat0,
       max(case when parameter in (8802, 8812, 8822, 8833) then value end) lon0,
       max(case when parameter in (8818, 8823, 8832) or parameter = 8801 and method_code = 1102 then value end) lat1,
       max(case when parameter = 8824 then value end) lat2,
       -- The dataset rounds the tilt of the modified Krovak's cone, by 3 mm. Its own example and PROJ have that of the plain one.
       iif(method_code in (1042, 1043), (select value from measure where owner = 'conversion' and code = 5509 and parameter = 1036),
           max(case when parameter in (1036, 8813) then value end)) azimuth,
       max(case when parameter = 8814 then value end) skew,
       coalesce(max(case when parameter in (1038, 8805, 8815, 8819) then value end), 1) scale,
       max(case when parameter in (8806, 8816, 8826) then value end) false_easting,
       max(case when parameter in (8807, 8817, 8827) then value end) false_northing,
       max(case when parameter = 1039 then value end) height
from conversion c join measure m on m.owner = 'conversion' and m.code = c.code
where c.auth_name = 'EPSG' and c.code in (select conversion_code from projected_crs where auth_name = 'EPSG')
group by c.code order by c.code;
