select c.code, c.method_code method, c.method_name,
       max(case when parameter in (8801, 8811, 8821) then value end) lat0,
       max(case when parameter in (8802, 8812, 8822, 8833) then value end) lon0,
       max(case when parameter in (8823, 8832) then value end) lat1,
       max(case when parameter = 8824 then value end) lat2,
       max(case when parameter = 8813 then value end) azimuth,
       max(case when parameter = 8814 then value end) skew,
       coalesce(max(case when parameter in (8805, 8815) then value end), 1) scale,
       max(case when parameter in (8806, 8816, 8826) then value end) false_easting,
       max(case when parameter in (8807, 8817, 8827) then value end) false_northing
from conversion c join measure m on m.owner = 'conversion' and m.code = c.code
where c.auth_name = 'EPSG' and c.code in (select conversion_code from projected_crs where auth_name = 'EPSG')
group by c.code order by c.code;
