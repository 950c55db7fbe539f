package heading_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/trigpoint/trigpoint/internal/heading"
)

func TestRoles(t *testing.T) {
	for role, headers := range map[string]string{
		"id": "Point|PointID|Punkt|Punktnummer|Pkt.Nr.|Nombre|Ponto|Puntnummer|HOLEID|Hole_ID|BHID|Label|#Label",
		"easting": "Rechtswert|Ostwert|Ost|Este|Leste|Oost|Coordenada Este (m)|X/Easting|Easting (Y)|lv95_east|MGA_East|NZ_Easting|" +
			"OSTN02Easting|Collar Easting|UTM32 E|E_UTM32N|East (US ft)|Easting (U.S. Survey Feet)|Ground Easting",
		"northing": "Hochwert|Nordwert|Norte|Noord|Y/Northing|UTM32N|UTM 32 N|NAT_North|N_LV95",
		"x":        "X|XCOLLAR|COORDENADA_X_ETRS89|x_l93|XL93|X-coördinaat|X-Koordinate|RD_X|X_ED50|X (UTM 33N)|X_2154|X_CC47|Source X",
		"lat": "Breite|Breitengrad|geogr. Breite|Latitud|LATITUD_ETRS89|Latitudine|Breedtegraad|Lat_W84|lats|GPSLatitude|" +
			"ESRIGNSS_LATITUDE|latitudeE7|Lat (ddmm.mmmm)|Lat_S42",
		"lon":            "Länge|Laengengrad|Longitud|Longitudine|Lengtegraad|Lon_W84|LonWGS84|Longitud Oeste|longs",
		"lat_min":        "LATMN|Latitud minutos|Breite Minuten",
		"lon_hemisphere": "Lon_H|GPSLongitudeRef|Lon hem",
		"position":       "WKT|geometry|the_geom|Location|Geo Point|LatLng|Lon/Lat|Coordinates (WGS84)|XY",
		"zone":           "Zone|UTM zone|UTM_Zone|MGA Zone|Huso|Fuso",
		"height": "Höhe|Hoogte|Cota|Quota|Altitud|RL|mRL|OSGM02Elevation|Z/Altitude|H(Ortho)|h(Ellipse)|Ell.Hgt|ellheight|NAVD88|" +
			"Höhe ü. NHN|Altura elipsoidal|Quota s.l.m.|Elevation (GEOID18)|Height above geoid|Ground Elevation",
		"geoid_height":    "G.Hgt|geoidhgt|Geoid height (EGM96)|Geoidhöhe|Ondulación geoidal|Geoid Separation N",
		"sd_geoid_height": "sd_geoid_height|Geoid height sigma (cm)",
		"sd_e":            "Easting RMS|Standardabweichung Ost|Desvio padrão Este|Std. error East|SD Easting (k=2)|Easting accuracy 95%|ERMS|SD E at 95%|Écarts-types Est|DP E",
		"sd_u":            "VRMS|errhgt|SD(up)|Vertical accuracy (95%)|LE90",
		"sd_horizontal":   "sd_horizontal|Lateral RMS|Horizontal SD|DRMS|2DRMS|CEP|CE90|Horizontal Accuracy (95%)",
		"semi_major":      "errell_max|semi_major_80|Große Halbachse",
		"major_azimuth":   "errell_bmax",
		"vel_e":           "vel_e|vE|Ve (mm/yr)|East velocity (mm per year)|VelE|E_vel|East (mm/a)|Velocity_East_m_yr",
		"vel_u":           "vel_u|Vu (mm/y)|Vertical velocity (mm/yr)|Up rate [mm/yr]",
		"vel_x":           "vel_x|VX|Vx (m/yr)|X velocity",
		"sd_vel_n":        "sd_vel_n|sVn|sig_vn (mm/yr)|North velocity sigma (mm/yr)|SD Vn",
		"cov_xz":          "cov_xz|COVXZ",
		"": "X_error|Easting error (m)|Horizontal Accuracy|Accuracy_X/Y_(m)|Height above ground|Depth|Z (down)|Time zone|Länge (m)|" +
			"Sign|Design|Latest|NZ|vn(m/s)|Speed East (km/h)|Velocity|Rate|Pixel X|Antenna height|Horizontal uncertainty|Sample location|Datum|Units|Elevation units|Height Type|Z_Units|SD Units|id easting northing|mX|Easting offset",
	} {
		for header := range strings.SplitSeq(headers, "|") {
			for _, spelled := range []string{header, strings.ToUpper(header), strings.ToLower(header)} {
				if got := heading.Read(spelled).Role; got != role {
					t.Errorf("%q is %q, want %q", spelled, got, role)
				}
			}
		}
	}
}

var kindNames = strings.Fields("label preliminary result unknown afterword number scaling deviation ground datum vertical system zone projection")

func describe(words []heading.Word) string {
	var parts []string
	for _, w := range words {
		detail := w.Name
		if w.Number != 0 {
			detail = fmt.Sprint(w.Number) + detail
		}
		if detail == "" {
			detail = w.Text
		}
		parts = append(parts, kindNames[w.Kind]+":"+detail)
	}
	return strings.Join(parts, ", ")
}

func TestEveryWordIsAccountedFor(t *testing.T) {
	for header, want := range map[string]string{
		"Latitude (decimal degrees)": "", "SD Easting (k=2)": "", "cov_ee (cm2)": "", "Cov NE (m²)": "", "Longitude (+E/-W)": "",
		"Lon_W84": "datum:wgs84", "X_ED50": "datum:ed50", "Lat WGS-1984": "datum:wgs84", "NAD83(2011) Lat": "datum:nad8311",
		"Lat ITRF2014": "datum:itrf14", "sd_x_l93": "system:2154", "X EPSG:25832": "system:25832",
		"X UTM 33S": "projection:utm, zone:33s", "MGA55_E": "datum:gda, projection:utm, zone:55", "Elevation NAVD 88": "vertical:navd88",
		"Corrected Latitude": "label:corrected", "Tree height": "unknown:tree", "Easting (cubits)": "afterword:cubits",
		"Ground Northing": "ground:ground", "latitude_init": "preliminary:init", "out2_lat": "result:out2", "Easting 2019": "number:2019",
		"SD Easting (0.1 mm)": "scaling:0.1 mm", "Easting x1000": "scaling:x 1000", "Northing -5000000": "scaling:- 5000000",
		"latitudeE7": "scaling:e 7", "Height (m/ft)": "scaling:m and ft", "SD North (µm)": "scaling:μm", "Easting (km²)": "scaling:²",
		"Expanded uncertainty East": "scaling:expanded", "Écart Est": "deviation:ecart", "Easting (1e-3 m)": "scaling:1e-3 m",
	} {
		if got := describe(heading.Read(header).Words); got != want {
			t.Errorf("%q leaves %q, want %q", header, got, want)
		}
	}
}

func TestLevels(t *testing.T) {
	for header, want := range map[string][2]float64{
		"SD Easting (k=2)": {2, 0}, "Northing 2σ": {2, 0}, "East 1.96 sigma": {1.96, 0}, "3xSD North": {3, 0}, "two sigma east": {2, 0},
		"2DRMS": {2, 0}, "sd_e_95": {0, 0.95}, "Easting CI95": {0, 0.95}, "CEP": {0, 0.5}, "NAD83 sd_n": {0, 0}, "sd_e_lv95": {0, 0},
	} {
		if got := heading.Read(header); got.Sigmas != want[0] || got.Probability != want[1] {
			t.Errorf("%q is at %v sigmas or %v, want %v", header, got.Sigmas, got.Probability, want)
		}
	}
}

func TestTheRowSettlesWordsWithTwoMeanings(t *testing.T) {
	for row, want := range map[string]string{
		"X_est,Y_est,Z_est": "x y z", "X_est,Y_nord": "easting northing", "Nr,R,H": "id easting northing", "O,N,H": "easting northing height",
		"B,L,H": "lat lon height", "R,E,N,H": " easting northing height", "latd,latm,lats": "lat lat_min lat_sec",
		"HRMS,VRMS": "sd_horizontal sd_u", "NRMS,ERMS,HRMS": "sd_n sd_e sd_u", "HRMS (95%)": "sd_horizontal",
		"Hochwert,Sigma R,Sigma H,Sigma Z": "northing sd_e sd_n sd_z", "Desv. Est. X": "sd_x",
	} {
		var roles []string
		for _, reading := range heading.ReadRow(strings.Split(row, ",")) {
			roles = append(roles, reading.Role)
		}
		if got := strings.Join(roles, " "); got != want {
			t.Errorf("%s has the roles %q, want %q", row, got, want)
		}
	}
	for row, want := range map[string]heading.Counting{
		"Lon (O),Punkt": heading.Forward, "Lon (O),Nom": heading.Lettered, "Lon (O),id": heading.Ring, "Lon (o),Lat (o)": heading.Unstated,
		"Lon_W84": heading.Unstated, "Lon_W72": heading.Unstated, "Lon W": heading.Lettered, "Lon (E/W)": heading.Forward, "lats": heading.Unstated,
		"Lon (positive west)": heading.Backward, "westliche Länge": heading.Lettered, "Latitud Sur": heading.Lettered, "Westing": heading.Backward,
	} {
		if got := heading.ReadRow(strings.Split(row, ","))[0].Counting; got != want {
			t.Errorf("the first of %s counts in way %d, want %d", row, got, want)
		}
	}
}

func TestProse(t *testing.T) {
	for text, want := range map[string]string{
		"Coordinates: ATS77 / New Brunswick Stereographic (EPSG:2200)": "datum:ats77, system:2200",
		"WGS84 UTM 17N":                                "datum:wgs84, projection:utm, zone:17n",
		"Checked by Ed, 12 Main Rd":                    "",
		"Ground control points":                        "",
		"Surface coordinates, factor 1.00014":          "ground",
		"All coordinates are scaled to ground":         "ground",
		"Coordinates in metres, heights in US ft":      "coordinate=m, height=us-ft",
		"Standardabweichungen in mm":                   "uncertainty=mm",
		"Alturas en pies":                              "height=ft",
		"MGA94_51":                                     "datum:gda94, zone:51",
		"Units: feet":                                  "coordinate=ft, height=ft",
		"Contour interval 2 ft; heights good to 20 mm": "",
		"Standard deviations of coordinates in mm":     "uncertainty=mm",
	} {
		prose := heading.ReadProse(text)
		var names []heading.Word
		for _, name := range prose.Names {
			names = append(names, name.Word)
		}
		parts := []string{describe(names)}
		if prose.Ground {
			parts = append(parts, "ground")
		}
		for _, topic := range slices.Sorted(maps.Keys(prose.Units)) {
			parts = append(parts, fmt.Sprintf("%s=%s", topic, prose.Units[topic]))
		}
		if got := strings.TrimPrefix(strings.Join(parts, ", "), ", "); got != want {
			t.Errorf("%q says %q, want %q", text, got, want)
		}
	}
}

func TestRelate(t *testing.T) {
	for pair, want := range map[[2]string]heading.Relation{
		{"wgs84", "WGS 84"}: heading.Same, {"nzgd49", "NZGD49"}: heading.Same, {"nad8311", "NAD83(2011)"}: heading.Same,
		{"rgf93", "RGF93 v1"}: heading.Same, {"nad83", "NAD83(2011)"}: heading.Kin, {"etrs89", "RGF93 v1"}: heading.Kin,
		{"igs14", "ITRF2014"}: heading.Kin, {"navd88", "NAVD88 height (ftUS)"}: heading.Kin, {"igs08", "ITRF2014"}: heading.Unrelated,
		{"nad27", "NAD83"}: heading.Unrelated, {"nad83harn", "NAD83(2011)"}: heading.Unrelated, {"gda94", "GDA2020"}: heading.Unrelated,
	} {
		if got := heading.Relate(pair[0], pair[1]); got != want {
			t.Errorf("%v are related in way %d, want %d", pair, got, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, seed := range []string{"SD Easting (0.1 mm)", "E_UTM32N", "NAD83(2011) Lat (°′″)", "x10^-3", "2DRMS k=", "UTM Z"} {
		f.Add(seed, "Lat M")
	}
	f.Fuzz(func(t *testing.T, header, neighbour string) {
		heading.ReadProse(header)
		heading.ReadPart(header)
		heading.ReadRowLabel(header)
		heading.NamesGroup(header)
		r := heading.ReadRow([]string{header, neighbour})[0]
		if !(r.Sigmas >= 0 && r.Sigmas < 10 && r.Probability >= 0 && r.Probability < 1) || r.Role != "" && r.Likely != "" {
			t.Errorf("%q reads as %+v", header, r)
		}
		if r.Multiple != 0 && !r.Has(heading.Scaling) {
			t.Errorf("%q has a factor that nobody is told of", header)
		}
	})
}
