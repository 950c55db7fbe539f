-- Datums that EPSG has split from another with no change of coordinates. They are kept as that other, since
-- the dataset does not give them its transformations: Norway's own grids would reach ETRS89 by way of WGS 84.
create temp table merged_datum (code, kept_as);
insert into merged_datum values
  (1391, 6258), (1407, 6258), (1412, 6258), -- ETRS89 in Finland, Norway and Denmark
  (1359, 6054), (1360, 6053);               -- the figures of the NSIDC's grids

-- Systems that EPSG has moved to a later datum. They keep the one that their users' jobs rely on,
-- and package route takes them to be on either.
create temp table kept_base (code, base);
insert into kept_base values (6622, 4617), (6624, 4617), (9377, 4686);

-- Operations whose remarks say that another is to be preferred, or that they hold a blunder, or that are withdrawn.
create temp table disfavoured (code);
insert into disfavoured values (1056), (1074), (1192), (1255), (1615), (1753), (1764), (1829), (1830), (1831), (1832), (9122), (15779), (15817);
-- Ammassalik's first transformation states 1 m, and is 72 m from the one that has replaced it.
insert into disfavoured values (15900);

-- Deprecated operations that can still be named: one that a release had, and the only record of Austria's published height grid.
create temp table revived (code);
insert into revived values (9122), (9278);

-- The epochs of published coordinates, where the dataset gives them only in its remarks.
create temp table published_epoch (datum, epoch);
insert into published_epoch values
  (6283, 1994.0), (1168, 2020.0), -- GDA94, GDA2020
  (6167, 2000.0),                 -- NZGD2000
  (6619, 1999.5),                 -- SWEREF99
  (6674, 2000.4),                 -- SIRGAS 2000
  (1312, 2009.0), (1313, 2019.0), -- RGF93 v2, v2b
  (1268, 2017.0);                 -- KSA-GRF17
