select d.code, d.name, e.name ellipsoid, e.semi_major_axis * u.conv_factor radius,
       coalesce(e.inv_flattening, e.semi_major_axis / nullif(e.semi_major_axis - e.semi_minor_axis, 0), 0) inverse_flattening,
       nullif(m.value, 0) prime_meridian, d.ensemble_accuracy,
       coalesce(d.anchor_epoch, (select epoch from published_epoch where datum = d.code)) epoch,
       -- The European frames change with time too, but move with their plate.
       nullif(d.code = 6326 or d.frame_reference_epoch is not null and d.name not like 'European%' and d.code not in (1293, 1304), 0) global,
       -- The dataset does not link NAD83(CSRS) to its realisations, as it does for ensembles.
       coalesce((select ensemble_code from geodetic_datum_ensemble_member where member_auth_name = 'EPSG' and member_code = d.code),
                case when d.name like 'North American Datum of 1983 (CSRS%' then 6140 end) generic
from geodetic_datum d
join ellipsoid e on e.auth_name = 'EPSG' and e.code = d.ellipsoid_code
join unit u on u.code = e.uom_code
join measure m on m.owner = 'meridian' and m.code = d.prime_meridian_code
where d.auth_name = 'EPSG' and d.code not in (select code from merged_datum) order by d.code;
