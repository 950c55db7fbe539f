package web

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/trigpoint/trigpoint/schemas"
)

// roleGroup is a part of the list above each column.
type roleGroup struct {
	Title string
	Roles []option
}

var roleGroups = []roleGroup{
	{"Usual", optionsOf("id", "Point name", "easting", "Easting", "northing", "Northing", "lat", "Latitude", "lon", "Longitude", "height", "Height")},
	{"Other positions", optionsOf("position", "Both coordinates", "grid_ref", "Grid reference", "x", "X", "y", "Y", "z", "Z", "zone", "Zone", "crs", "Coordinate system",
		"geoid_height", "Geoid height", "epoch", "Epoch")},
	{"Angles in parts", optionsOf("lat_deg", "Latitude degrees", "lat_min", "Latitude minutes", "lat_sec", "Latitude seconds", "lat_hemisphere", "N or S",
		"lon_deg", "Longitude degrees", "lon_min", "Longitude minutes", "lon_sec", "Longitude seconds", "lon_hemisphere", "E or W")},
	{"Uncertainty", optionsOf("sd_e", "Sigma east", "sd_n", "Sigma north", "sd_u", "Sigma up", "sd_horizontal", "Horizontal RMS", "sd_lat", "Sigma of latitude",
		"sd_lon", "Sigma of longitude", "sd_x", "Sigma X", "sd_y", "Sigma Y", "sd_z", "Sigma Z", "sd_geoid_height", "Sigma of geoid height",
		"semi_major", "Ellipse's major axis", "semi_minor", "Ellipse's minor axis", "major_azimuth", "Ellipse's azimuth")},
	{"Correlation", optionsOf("corr_en", "Correlation E–N", "corr_eu", "Correlation E–up", "corr_nu", "Correlation N–up",
		"corr_xy", "Correlation X–Y", "corr_xz", "Correlation X–Z", "corr_yz", "Correlation Y–Z")},
	{"Covariance", optionsOf("cov_ee", "Variance east", "cov_nn", "Variance north", "cov_uu", "Variance up", "cov_en", "Covariance E–N", "cov_eu", "Covariance E–up",
		"cov_nu", "Covariance N–up", "cov_xx", "Variance X", "cov_yy", "Variance Y", "cov_zz", "Variance Z", "cov_xy", "Covariance X–Y", "cov_xz", "Covariance X–Z", "cov_yz", "Covariance Y–Z")},
	{"Velocity", optionsOf("vel_e", "Velocity east", "vel_n", "Velocity north", "vel_u", "Velocity up", "vel_x", "Velocity X", "vel_y", "Velocity Y", "vel_z", "Velocity Z",
		"sd_vel_e", "Sigma of velocity east", "sd_vel_n", "Sigma of velocity north", "sd_vel_u", "Sigma of velocity up",
		"sd_vel_x", "Sigma of velocity X", "sd_vel_y", "Sigma of velocity Y", "sd_vel_z", "Sigma of velocity Z")},
}

// labelOfRole is the role's own name for one that the lists leave out.
func labelOfRole(role schemas.Role) (label string, isListed bool) {
	for _, g := range roleGroups {
		if at := slices.IndexFunc(g.Roles, func(o option) bool { return o.Value == string(role) }); at >= 0 {
			return g.Roles[at].Label, true
		}
	}
	return string(role), false
}

// roleOf gives the role in which the conversion reads a column, and its unit. Without a rehearsal, or where the
// conversion has no need of the column, it is the role that the file itself gives it.
func (t *table) roleOf(column schemas.ColumnUse) (role schemas.Role, read *schemas.ColumnReport) {
	if t.rehearsed != nil {
		if at := slices.IndexFunc(t.rehearsed.Columns, func(c schemas.ColumnReport) bool { return c.Position == column.Position }); at >= 0 {
			return t.rehearsed.Columns[at].Role, &t.rehearsed.Columns[at]
		}
	}
	if column.Used {
		return column.Role, nil
	}
	return "", nil
}

// byHeaders names an answer's columns as nameOf does.
func (t *table) byHeaders(a schemas.Answer) schemas.Answer {
	if slices.ContainsFunc(a.Settings, func(s schemas.Setting) bool { return s.Key != "columns" && s.Key != "read_as" && s.IsForReading() }) {
		// Another of its settings may change what the headers are.
		return a
	}
	a.Settings = slices.Clone(a.Settings)
	for i, s := range a.Settings {
		if s.Key != "columns" {
			continue
		}
		a.Settings[i].Value = byPosition.ReplaceAllStringFunc(s.Value, func(pair string) string {
			parts := byPosition.FindStringSubmatch(pair)
			if position, _ := strconv.Atoi(parts[1]); position >= 1 && position <= len(t.Columns) {
				return "=" + t.nameOf(t.Columns[position-1]) + parts[2]
			}
			return pair
		})
	}
	return a
}

var (
	byPosition        = regexp.MustCompile(`=(\d+)(,|$)`)
	likeColumnLetters = regexp.MustCompile(`^[A-Za-z]{0,3}$`)
)

// nameOf gives a column by its header where that is beyond doubt, so that a job outlasts a change in the columns' order.
func (t *table) nameOf(column schemas.ColumnUse) string {
	isTwin := func(other schemas.ColumnUse) bool {
		return other.Position != column.Position && strings.EqualFold(other.Header, column.Header)
	}
	_, err := strconv.Atoi(column.Header)
	if t.HeaderRow == 0 || likeColumnLetters.MatchString(column.Header) || err == nil || strings.ContainsAny(column.Header, ",=\n") || slices.ContainsFunc(t.Columns, isTwin) {
		return strconv.Itoa(column.Position)
	}
	return column.Header
}
