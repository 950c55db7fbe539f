package schemas

import (
	"fmt"
	"slices"
	"strings"
)

// Role is what an input column means. Each role is also a header that is recognised as it stands.
type Role string

// The roles that the code names. Roles lists the terms of a covariance too.
const (
	RoleID    Role = "id"
	RoleEpoch Role = "epoch"
	RoleCRS   Role = "crs"
	RoleZone  Role = "zone"

	RoleLat         Role = "lat"
	RoleLon         Role = "lon"
	RoleEasting     Role = "easting"
	RoleNorthing    Role = "northing"
	RoleX           Role = "x"
	RoleY           Role = "y"
	RoleZ           Role = "z"
	RolePosition    Role = "position"
	RoleGridRef     Role = "grid_ref"
	RoleHeight      Role = "height"
	RoleGeoidHeight Role = "geoid_height"
	RoleXi          Role = "xi"
	RoleEta         Role = "eta"

	RoleSemiMajor    Role = "semi_major"
	RoleSemiMinor    Role = "semi_minor"
	RoleMajorAzimuth Role = "major_azimuth"

	RoleFrom             Role = "from"
	RoleTo               Role = "to"
	RoleBacksight        Role = "backsight"
	RoleAzimuth          Role = "azimuth"
	RoleDirection        Role = "direction"
	RoleAngle            Role = "angle"
	RoleZenith           Role = "zenith"
	RoleDistance         Role = "distance"
	RoleInstrumentHeight Role = "instrument_height"
	RoleTargetHeight     Role = "target_height"
)

// Sigma is the role of this one's standard deviation, for an observation.
func (r Role) Sigma() Role { return "sd_" + r }

var roles = strings.Fields(`id epoch crs zone position grid_ref lat lon easting northing x y z height geoid_height xi eta
	lat_deg lat_min lat_sec lat_hemisphere lon_deg lon_min lon_sec lon_hemisphere
	sd_e sd_n sd_u corr_en corr_eu corr_nu sd_x sd_y sd_z corr_xy corr_xz corr_yz
	sd_lat sd_lon corr_lat_lon corr_lat_height corr_lon_height
	cov_ee cov_en cov_nn cov_eu cov_nu cov_uu cov_ne cov_ue cov_un cov_xx cov_xy cov_xz cov_yy cov_yz cov_zz
	var_lat_arcsec2 var_lon_arcsec2 cov_lat_lon_arcsec2 var_height cov_lat_height cov_lon_height
	semi_major semi_minor major_azimuth sd_horizontal sd_geoid_height sd_xi sd_eta
	vel_e vel_n vel_u vel_x vel_y vel_z sd_vel_e sd_vel_n sd_vel_u sd_vel_x sd_vel_y sd_vel_z
	from to backsight azimuth direction angle zenith distance instrument_height target_height
	sd_azimuth sd_direction sd_angle sd_zenith sd_distance`)

// Valid reports whether the role exists. One of a fit's may start with from_ or to_.
func (r Role) Valid() bool {
	name := string(r)
	return slices.Contains(roles, strings.TrimPrefix(name, "from_")) || slices.Contains(roles, strings.TrimPrefix(name, "to_"))
}

// layoutLetters gives each letter of a layout its role. A description has none.
var layoutLetters = map[rune]Role{
	'p': RoleID, 'n': RoleNorthing, 'e': RoleEasting, 'z': RoleHeight, 'h': RoleHeight, 'b': RoleLat, 'l': RoleLon, 'd': "",
}

// LayoutRoles returns the role of each column in a headerless layout such as
// "pnezd". A description has the empty role.
func LayoutRoles(layout string) ([]Role, error) {
	var columns []Role
	for _, letter := range strings.ToLower(layout) {
		role, known := layoutLetters[letter]
		if !known {
			return nil, fmt.Errorf("%q is not a layout; spell the columns in order, as in pnezd, "+
				"with p (point), n (northing), e (easting), b (latitude), l (longitude), z (height) and d (anything else)", layout)
		}
		columns = append(columns, role)
	}
	return columns, nil
}
