-- Every name by which a definition may call a datum, its own first. One that is kept as another leads to that other.
select coalesce(kept_as, n.code) code, n.name, nullif(min(alias), 0) alias, nullif(owner = 'vertical_datum', 0) vertical, nullif(deprecated, 0) deprecated
from (
              select 'geodetic_datum' owner, code, name, 0 alias from geodetic_datum where auth_name = 'EPSG'
    union all select 'vertical_datum', code, name, 0 from vertical_datum where auth_name = 'EPSG'
    -- Esri's name for Greenland's datum has stayed with the code, which EPSG has given to one member of a new ensemble.
    union all select table_name, iif(alt_name = 'D_Greenland_1996', 1421, code), alt_name, 1 from alias_name where auth_name = 'EPSG' and table_name like '%datum'
) n
join (select code, deprecated from geodetic_datum where auth_name = 'EPSG'
      union all select code, deprecated from vertical_datum where auth_name = 'EPSG') d using (code)
left join merged_datum m using (code)
group by 1, 2 order by 1, min(alias or kept_as is not null), 2;
