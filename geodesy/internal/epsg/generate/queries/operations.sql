create temp table operation as
select h.code, 'helmert_transformation' owner, source_crs_code, target_crs_code, h.name, accuracy,
       case when method_code in (1065, 1066) then 'time-specific' else 'helmert' end kind,
       -- Rotations are written in the position vector convention.
       printf('%.12g %.12g %.12g %.12g %.12g %.12g %.12g', tx * t, ty * t, tz * t, rx * r, ry * r, rz * r, scale_difference * s) parameters,
       iif(rate_tx is null, null, printf('%.12g %.12g %.12g %.12g %.12g %.12g %.12g',
           rate_tx * dt, rate_ty * dt, rate_tz * dt, rate_rx * dr, rate_ry * dr, rate_rz * dr, rate_scale_difference * ds)) rates,
       iif(px is null, null, printf('%.12g %.12g %.12g', px, py, pz)) pivot, epoch,
       null grid, null proj_grid, null old_proj_grid, null proj_inverse
from (
    select *, (select conv_factor from unit where code = translation_uom_code) t,
           (select conv_factor from unit where code = rotation_uom_code) / radians(1 / 3600.0) * turn r,
           (select conv_factor from unit where code = scale_difference_uom_code) * 1e6 s,
           (select conv_factor from unit where code = rate_translation_uom_code) * year dt,
           (select conv_factor from unit where code = rate_rotation_uom_code) * year / radians(1 / 3600.0) * turn dr,
           (select conv_factor from unit where code = rate_scale_difference_uom_code) * year * 1e6 ds
    from (select *, iif(method_name like 'Coordinate Frame%' or method_name like '% Coordinate Frame%' or method_name like '%(CF %', -1, 1) turn,
                 (select conv_factor from unit where code = 1029) year
          from helmert_transformation where auth_name = 'EPSG' and not deprecated)
) h
union all
select code, 'grid_transformation', source_crs_code, target_crs_code, name, accuracy,
       case when method_code = 9613 then 'nadcon' when method_code in (9614, 9615, 1074) then 'grid'
            when method_code = 1087 then method_name else 'geoid' end,
       null, null, null, null, grid_name,
       -- PROJ's names for the NADCON 5 grids are newer than this database, and follow the agency's.
       iif(method_code = 1074, 'us_noaa_' || replace(substr(grid_name, 1, instr(grid_name, '.lat.') - 1), '.', '_') || '.tif', proj_grid_name),
       old_proj_grid_name, nullif(inverse_direction, 0)
from grid_transformation left join grid_alternatives on original_grid_name = grid_name
where auth_name = 'EPSG' and not deprecated
  and (method_code in (9613, 9614, 9615, 1074, 1087) or method_name like 'Geographic3D to GravityRelatedHeight%')
union all
select o.code, 'other_transformation', source_crs_code, target_crs_code, name, accuracy, 'offset',
       printf('%.15g %.15g', (select value from measure m where m.owner = 'operation' and m.code = o.code and parameter = 8602),
                             (select value from measure m where m.owner = 'operation' and m.code = o.code and parameter = 8601)),
       null, null, null, null, null, null, null
from other_transformation o where auth_name = 'EPSG' and not deprecated and method_code in (9601, 9619);

select o.code, s.datum_code source, coalesce(t.datum_code, v.datum_code) target, o.name, kind, nullif(accuracy, 999) accuracy, area,
       (select 1 from supersession join operation n on n.code = replacement_code
        where superseded_auth_name = 'EPSG' and superseded_code = o.code and superseded_table_name = o.owner
          and same_source_target_crs and n.kind not like '% %') superseded,
       parameters, rates, pivot, epoch, grid, proj_grid, old_proj_grid, proj_inverse
from operation o join geodetic s on s.code = source_crs_code
left join geodetic t on t.code = target_crs_code
left join vertical_crs v on v.auth_name = 'EPSG' and v.code = target_crs_code
left join area_of a on a.owner = o.owner and a.code = o.code
where coalesce(t.datum_code, v.datum_code) != s.datum_code order by o.code;
