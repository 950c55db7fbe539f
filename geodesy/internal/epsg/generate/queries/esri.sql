-- Esri's own systems. Those whose projection EPSG has no name for come as WKT.
with base as (
    select g.auth_name, g.code, g.name, g.type kind, g.coordinate_system_code = 6403 grads,
           iif(d.auth_name = 'EPSG', coalesce(kept_as, d.code), null) datum, iif(d.auth_name = 'EPSG', null, d.name) datum_name,
           e.semi_major_axis * u.conv_factor radius,
           coalesce(e.inv_flattening, e.semi_major_axis / nullif(e.semi_major_axis - e.semi_minor_axis, 0), 0) inverse_flattening,
           (select nullif(value, 0) from measure where owner = 'meridian' and code = d.prime_meridian_code) prime_meridian
    from geodetic_crs g join geodetic_datum d on d.auth_name = g.datum_auth_name and d.code = g.datum_code
    left join merged_datum m on m.code = d.code
    join ellipsoid e on e.auth_name = d.ellipsoid_auth_name and e.code = d.ellipsoid_code and e.celestial_body_code = 'EARTH'
    join unit u on u.code = e.uom_code
), own as (
    select code, name, kind, 'geodetic_crs' owner, auth_name base_authority, code base_code, 1.0 metres,
           null conversion_authority, null conversion, null wkt
    from base where auth_name = 'ESRI'
  union all
    select p.code, p.name, 'projected', 'projected_crs', geodetic_crs_auth_name, geodetic_crs_code,
           (select conv_factor from axis a join unit_of_measure u on u.auth_name = a.uom_auth_name and u.code = a.uom_code
            where a.coordinate_system_auth_name = p.coordinate_system_auth_name and a.coordinate_system_code = p.coordinate_system_code),
           conversion_auth_name, conversion_code, text_definition
    from projected_crs p where p.auth_name = 'ESRI'
)
select o.code, o.name, o.kind, datum, datum_name, iif(datum, null, radius) radius, iif(datum, null, inverse_flattening) inverse_flattening,
       prime_meridian, nullif(grads and o.kind != 'projected', 0) grads, metres,
       west_lon west, south_lat south, east_lon east, north_lat north, x.name area,
       method, iif(method in (9801, 9802, 9807), null, method_name) method_name,
       lat0, lon0, lat1, lat2, azimuth, skew, scale, false_easting, false_northing, height, wkt
from own o join base b on b.auth_name = base_authority and b.code = base_code
left join projection c on c.auth_name = conversion_authority and c.code = conversion
join usage s on s.object_table_name = owner and s.object_auth_name = 'ESRI' and s.object_code = o.code
join extent x on x.auth_name = s.extent_auth_name and x.code = s.extent_code
group by o.code order by o.code;
