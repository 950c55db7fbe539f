select code, name, kind, datum, area, unit, conversion, horizontal, vertical,
       nullif(west, 0) west, nullif(south, 0) south, nullif(down, 0) down, nullif(grads, 0) grads, nullif(deprecated, 0) deprecated,
       nullif(x_north, 0) x_north, nullif(north_first, 0) north_first
from (
    select g.code, name, g.type kind, datum_code datum, area, 9001 unit, null conversion, null horizontal, null vertical,
           0 west, 0 south, 0 down, grads, deprecated, 0 x_north, 0 north_first
    from geodetic g join axes on axes.code = coordinate_system_code
    left join area_of a on a.owner = 'geodetic_crs' and a.code = g.code
  union all
    select p.code, p.name, 'projected', g.datum_code, area, unit, conversion_code, null, null, west, south, 0, 0, p.deprecated, x_north, north_first
    from projected_crs p left join kept_base k on k.code = p.code join geodetic g on g.code = coalesce(base, geodetic_crs_code)
    join axes on axes.code = p.coordinate_system_code
    left join area_of a on a.owner = 'projected_crs' and a.code = p.code where p.auth_name = 'EPSG'
  union all
    select v.code, name, 'vertical', datum_code, area, unit, null, null, null, 0, 0, down, 0, deprecated, 0, 0
    from vertical_crs v join axes on axes.code = coordinate_system_code
    left join area_of a on a.owner = 'vertical_crs' and a.code = v.code where v.auth_name = 'EPSG'
  union all
    select c.code, name, 'compound', null, area, null, null, horiz_crs_code, vertical_crs_code, 0, 0, 0, 0, deprecated, 0, 0
    from compound_crs c left join area_of a on a.owner = 'compound_crs' and a.code = c.code where c.auth_name = 'EPSG'
) order by code;
