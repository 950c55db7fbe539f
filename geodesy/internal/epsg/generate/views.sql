-- Every measure of the dataset, with angles in degrees and the rest in SI units.
create temp view raw_measure as
          select auth_name || ' conversion' owner, code, param1_code parameter, param1_value value, param1_uom_code unit from conversion_table
union all select auth_name || ' conversion', code, param2_code, param2_value, param2_uom_code from conversion_table
union all select auth_name || ' conversion', code, param3_code, param3_value, param3_uom_code from conversion_table
union all select auth_name || ' conversion', code, param4_code, param4_value, param4_uom_code from conversion_table
union all select auth_name || ' conversion', code, param5_code, param5_value, param5_uom_code from conversion_table
union all select auth_name || ' conversion', code, param6_code, param6_value, param6_uom_code from conversion_table
union all select auth_name || ' conversion', code, param7_code, param7_value, param7_uom_code from conversion_table
union all select 'meridian', code, 0, longitude, uom_code from prime_meridian where auth_name = 'EPSG'
union all select 'operation', code, param1_code, param1_value, param1_uom_code from other_transformation where auth_name = 'EPSG'
union all select 'operation', code, param2_code, param2_value, param2_uom_code from other_transformation where auth_name = 'EPSG'
union all select 'operation', code, param3_code, param3_value, param3_uom_code from other_transformation where auth_name = 'EPSG'
union all select 'operation', code, param4_code, param4_value, param4_uom_code from other_transformation where auth_name = 'EPSG'
union all select 'operation', code, param5_code, param5_value, param5_uom_code from other_transformation where auth_name = 'EPSG';

create temp table unit as select * from unit_of_measure where auth_name = 'EPSG';

-- Unit 9110 packs degrees, minutes and seconds as DDD.MMSSsss, which must be split as text.
create temp table measure as
select owner, m.code, parameter, case
    when m.unit = 9110 then sign(value) * (
        cast(substr(printf('%015.11f', abs(value)), 1, 3) as real) +
        substr(printf('%015.11f', abs(value)), 5, 2) / 60.0 +
        substr(printf('%015.11f', abs(value)), 7, 9) / 3600e7)
    when m.unit in (9102, 9122) then value
    when m.unit = 9105 then value * 0.9
    when u.type = 'angle' then degrees(value * u.conv_factor)
    else value * u.conv_factor end value
from raw_measure m join unit u on u.code = m.unit;
create index temp.measure_of on measure (owner, code);

-- An object with several areas of use gets the largest.
create temp table area_of as
select object_table_name owner, object_code code, e.code area,
       max((north_lat - south_lat) * (east_lon - west_lon + 360 * (east_lon < west_lon))) size
from usage join extent e on e.auth_name = extent_auth_name and e.code = extent_code
where object_auth_name in ('EPSG', 'PROJ') and e.auth_name = 'EPSG' group by 1, 2;
create index temp.area_of_object on area_of (owner, code);

create temp table axes as
select coordinate_system_code code, count(*) dimensions, max(uom_code * (coordinate_system_order = 1)) unit,
       max(orientation = 'west') west, max(orientation = 'south') south, max(orientation = 'down') down,
       max(uom_code = 9105) grads,
       max(lower(abbrev) = 'x' and orientation in ('north', 'south')) x_north,
       max(coordinate_system_order = 1 and name in ('Northing', 'Southing')) north_first
from axis where coordinate_system_auth_name = 'EPSG' group by 1;

create temp table geodetic as
select g.code, name, type, coordinate_system_code, deprecated, coalesce(kept_as, datum_code) datum_code
from geodetic_crs g left join merged_datum m on m.code = datum_code where auth_name = 'EPSG';
create index temp.geodetic_code on geodetic (code);

create temp table projection as
select c.auth_name, c.code, c.method_code method, c.method_name,
       -- Lambert's variant B has a natural origin, which is its standard parallel, and a false one.
       max(case when parameter in (8811, 8821) or parameter = 8801 and method_code != 1102 then value end) lat0,
       max(case when parameter in (8802, 8812, 8822, 8833) then value end) lon0,
       max(case when parameter in (8818, 8823, 8832) or parameter = 8801 and method_code = 1102 then value end) lat1,
       max(case when parameter = 8824 then value end) lat2,
       -- The dataset rounds the tilt of the modified Krovak's cone, by 3 mm. Its own example and PROJ have that of the plain one.
       iif(method_code in (1042, 1043), (select value from measure where owner = 'EPSG conversion' and code = 5509 and parameter = 1036),
           max(case when parameter in (1036, 8813) then value end)) azimuth,
       max(case when parameter = 8814 then value end) skew,
       coalesce(max(case when parameter in (1038, 8805, 8815, 8819) then value end), 1) scale,
       max(case when parameter in (8806, 8816, 8826) then value end) false_easting,
       max(case when parameter in (8807, 8817, 8827) then value end) false_northing,
       max(case when parameter = 1039 then value end) height
from conversion c join measure m on m.owner = c.auth_name || ' conversion' and m.code = c.code
group by 1, 2;
