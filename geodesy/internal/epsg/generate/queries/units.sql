select code, name, conv_factor metres, proj_short_name proj from unit where type = 'length' and name not like 'Bin%' and name not like '% per %' order by code;
