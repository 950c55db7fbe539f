select (select value from metadata where key = 'EPSG.VERSION') version,
       (select value from metadata where key = 'EPSG.DATE') date;
