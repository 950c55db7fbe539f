-- The datum of each system. That of a compound one is its horizontal part's, and its vertical datum is given too.
create temp table datum_of as
          select code, datum_code datum, null vertical, 0 down from geodetic
union all select p.code, datum_code, null, 0 from projected_crs p join geodetic g on g.code = geodetic_crs_code where p.auth_name = 'EPSG'
union all select v.code, datum_code, datum_code, down from vertical_crs v join axes a on a.code = coordinate_system_code where auth_name = 'EPSG'
union all select c.code, g.datum_code, v.datum_code, 0 from compound_crs c join geodetic g on g.code = horiz_crs_code
          join vertical_crs v on v.auth_name = 'EPSG' and v.code = vertical_crs_code where c.auth_name = 'EPSG';
create index temp.datum_of_code on datum_of (code);

create temp table operation (code, owner, source, target, name, accuracy, kind, parameters, rates, pivot, epoch, grid, proj_grid, old_proj_grid, proj_inverse);

insert into operation (code, owner, source, target, name, accuracy, kind, parameters, rates, pivot, epoch)
select h.code, 'helmert_transformation', s.datum_code, e.datum_code, h.name, accuracy,
       case when method_code in (1065, 1066) then 'time-specific' when method_code in (1133, 1140) then 'large-rotation' else 'helmert' end,
       -- Rotations are written in the position vector convention.
       printf('%.12g %.12g %.12g %.12g %.12g %.12g %.12g', tx * t, ty * t, tz * t, rx * r, ry * r, rz * r, scale_difference * s),
       iif(rate_tx is null, null, printf('%.12g %.12g %.12g %.12g %.12g %.12g %.12g',
           rate_tx * dt, rate_ty * dt, rate_tz * dt, rate_rx * dr, rate_ry * dr, rate_rz * dr, rate_scale_difference * ds)),
       iif(px is null, null, printf('%.12g %.12g %.12g', px, py, pz)), epoch
from (
    select *, (select conv_factor from unit where code = translation_uom_code) t,
           (select conv_factor from unit where code = rotation_uom_code) / radians(1 / 3600.0) * turn r,
           (select conv_factor from unit where code = scale_difference_uom_code) * 1e6 s,
           (select conv_factor from unit where code = rate_translation_uom_code) * year dt,
           (select conv_factor from unit where code = rate_rotation_uom_code) * year / radians(1 / 3600.0) * turn dr,
           (select conv_factor from unit where code = rate_scale_difference_uom_code) * year * 1e6 ds
    from (select *, iif(method_name like '%Coordinate Frame%' or method_name like '%(CF %', -1, 1) turn,
                 (select conv_factor from unit where code = 1029) year
          from helmert_transformation where auth_name = 'EPSG' and not deprecated)
) h join geodetic s on s.code = source_crs_code join geodetic e on e.code = target_crs_code;

-- Of PROJ's own records, the geoids that EPSG lacks are taken. The others repeat EPSG's for another realisation.
create temp view gridded as
select g.*, s.datum source, coalesce(t.vertical, t.datum) target, a.proj_grid_name, a.old_proj_grid_name, a.inverse_direction,
       case when method_code = 9613 then 'nadcon'
            when method_code in (9614, 9615, 1074, 1075) then 'grid'
            when method_code = 1087 then 'geocentric-grid'
            when method_code = 1114 then 'epoch-change'
            when method_code = 1113 then 'height-epoch-change'
            when method_code = 1141 then 'velocities'
            when method_code = 1126 then 'geoid-difference'
            when method_name like '%TIN Interpolation%' then 'a triangulation'
            when method_name like 'Vertical Offset by Grid%' then 'height-grid'
            when method_name like 'Geographic3D to %' then 'geoid'
            when method_name like 'Geog3D to Geog2D+%' then 'twin'
            when method_code in (1079, 1142, 1144) then 'a deformation model' end kind
from grid_transformation g join datum_of s on s.code = source_crs_code join datum_of t on t.code = target_crs_code
left join grid_alternatives a on original_grid_name = grid_name and proj_grid_name != ''
where g.auth_name = 'EPSG' and (not deprecated or g.code in revived) or g.auth_name = 'PROJ' and g.code glob 'EPSG_[0-9]*_TO_EPSG_*';

insert into operation (code, owner, source, target, name, accuracy, kind, parameters, grid, proj_grid, old_proj_grid, proj_inverse)
select code, 'grid_transformation', source, target, replace(name, 'JDG2011', 'JGD2011'), accuracy, iif(kind = 'twin', 'geoid', kind),
       case kind when 'epoch-change' then (select anchor_epoch from geodetic_datum where code = source) || ' ' ||
                                          (select anchor_epoch from geodetic_datum where code = target)
                 when 'height-epoch-change' then (select anchor_epoch from vertical_datum where code = source) || ' ' ||
                                                 (select anchor_epoch from vertical_datum where code = target) end,
       -- VERTCON's GTX files are in millimetres and do not say so.
       grid_name, proj_grid_name, iif(method_code = 9658, null, old_proj_grid_name), nullif(inverse_direction, 0)
from gridded g
-- Most geoids are recorded a second time, with a compound target.
where kind is not null and (kind != 'twin' or not exists (
    select 1 from gridded o where o.kind = 'geoid' and (o.source, o.target, o.grid_name) = (g.source, g.target, g.grid_name)));

create temp view offsets as
select code, max(iif(parameter in (8601, 8617), value, null)) lat, max(iif(parameter in (8602, 8618), value, null)) lon,
       max(iif(parameter = 8603, value, null)) height,
       max(iif(parameter = 8730, value * 3600, null)) north_slope, max(iif(parameter = 8731, value * 3600, null)) east_slope
from measure where owner = 'operation' group by code;

insert into operation (code, owner, source, target, name, accuracy, kind, parameters)
select o.code, 'other_transformation', s.datum, t.datum, name, accuracy,
       case when method_code in (9601, 9619) then 'offset' when method_code = 1143 then 'a deformation model' else 'height-offset' end,
       case when method_code in (9601, 9619) then printf('%.15g %.15g', lon, lat)
            when method_code = 9616 then printf('%.12g', iif(t.down, -height, height))
            when method_code = 1046 then printf('%.12g %.12g %.12g %.15g %.15g', height, north_slope, east_slope, lon, lat) end
from other_transformation o join datum_of s on s.code = source_crs_code join datum_of t on t.code = target_crs_code
left join offsets m on m.code = o.code
where not deprecated and (auth_name = 'EPSG' and method_code in (9601, 9619, 9616, 1046, 1143) or auth_name = 'PROJ' and method_code = 9616);

-- A concatenated operation lists those of its steps that change a datum. With a step that is not supported, it is of that step's kind.
create temp view step as
select operation_code chain, step_number, o.* from concatenated_operation_step join operation o on o.code = step_code
where operation_auth_name in ('EPSG', 'PROJ') and step_auth_name = 'EPSG' and source != target order by chain, step_number;

insert into operation (code, owner, source, target, name, accuracy, kind, parameters)
select c.code, 'concatenated_operation', coalesce(s.vertical, s.datum), coalesce(t.vertical, t.datum), c.name, c.accuracy,
       coalesce((select kind from step where chain = c.code and kind like '% %'), 'chain'),
       (select group_concat(code, ' ') from step where chain = c.code)
from concatenated_operation c join datum_of s on s.code = source_crs_code join datum_of t on t.code = target_crs_code
where auth_name in ('EPSG', 'PROJ') and not deprecated and c.code not like '%JTSK%' and c.code not like 'KKJ%';

-- The Czech agency's way to S-JTSK, which PROJ records as a pipeline of its own.
insert into operation (code, owner, source, target, name, accuracy, kind)
values ('ETRS89_TO_S_JTSK_E_N', 'concatenated_operation', 6258, 6156, 'ETRS89 to S-JTSK', 0.035, 'a table of corrections on the map grid');

-- JPGEO2024 gives the heights of Japan's revision of 2024, for which the dataset has no system. It serves where it alone is at hand.
create temp view later_japanese_geoid as select 'EPSG_6667_TO_EPSG_6695_2024';
update operation set accuracy = null where code in later_japanese_geoid;

create temp view replacement as
select superseded_code old, n.* from supersession join operation n on n.code = replacement_code
where superseded_auth_name = 'EPSG' and superseded_table_name like '%transformation' and same_source_target_crs and n.kind not like '% %';

-- PROJ's records have names for codes, and get negative numbers here.
select iif(typeof(o.code) = 'text', -row_number() over (order by typeof(o.code) desc, o.code), o.code) code,
       source, target, name, kind, nullif(accuracy, 999) accuracy, area,
       nullif(o.code in (select old from replacement) or o.code in disfavoured
              or o.code in later_japanese_geoid, 0) superseded,
       nullif(proj_grid is not null and o.code in (select old from replacement group by old having max(grid is null or proj_grid is not null) = 0)
              or o.code in later_japanese_geoid, 0) stands_in,
       nullif(o.code not in disfavoured and exists (select 1 from established where o.code between first and last), 0) established,
       nullif(o.code in last_resort, 0) last_resort,
       iif(kind like '% %', null, parameters) parameters, rates, pivot, epoch, grid, proj_grid, old_proj_grid, proj_inverse
from operation o left join area_of a on a.owner = o.owner and a.code = o.code
where (source != target or kind = 'velocities') and (kind != 'chain' or parameters is not null) order by 1;
