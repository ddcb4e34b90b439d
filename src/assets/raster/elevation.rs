//! What a file says about the land that its samples describe.

/// The radius of the sphere that web maps project, in metres.
const MERCATOR_RADIUS: f64 = 6_378_137.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ElevationTags {
    pub units: Units,
    /// The sample that marks a cell without data.
    pub missing: Option<f32>,
    /// A height is the sample times the scale, plus the offset.
    pub scale_and_offset: Option<[f64; 2]>,
    /// Metres from one column to the next, and from one row to the next.
    pub cell: Option<[f64; 2]>,
    /// Metres in one unit of height, if the file names a unit.
    pub height_unit: Option<f64>,
    /// Whether the first row is the southernmost.
    pub is_south_up: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Units {
    #[default]
    Unknown,
    /// The file is georeferenced or scaled, but its samples may still be stretched to its format's range.
    ProbablyMetres,
    Metres,
}

impl ElevationTags {
    /// The name of the PNG text or OpenEXR attribute in which dunelab's own heightmaps hold [`Self::to_text`].
    pub const KEYWORD: &str = "dunelab heights";

    pub fn to_text(cell: f32, scale: f64, offset: f64) -> String {
        format!("cell {cell} scale {scale} offset {offset}")
    }

    pub(super) fn from_text(text: &str) -> Option<Self> {
        let ["cell", cell, "scale", scale, "offset", offset] = text.split(' ').collect::<Vec<_>>()[..] else {
            return None;
        };
        let number = |text: &str| text.parse().ok().filter(|number: &f64| number.is_finite());
        Some(Self {
            units: Units::ProbablyMetres,
            cell: Some([number(cell)?; 2]),
            scale_and_offset: Some([number(scale)?, number(offset)?]),
            ..Self::default()
        })
    }
}

/// A cell's sides in metres on the WGS 84 ellipsoid, from its degrees of longitude and latitude.
pub fn cell_from_degrees([across, down]: [f64; 2], latitude: f64) -> [f64; 2] {
    let angle = latitude.to_radians();
    let of_longitude = 111_412.84 * angle.cos() - 93.5 * (3.0 * angle).cos();
    let of_latitude = 111_132.92 - 559.82 * (2.0 * angle).cos();
    [across * of_longitude, down * of_latitude]
}

/// A cell's sides in metres. A tiny cell at a valid longitude and latitude is taken to be in degrees.
pub fn cell_from_unknown_units(cell: [f64; 2], [east, north]: [f64; 2]) -> [f64; 2] {
    let is_in_degrees = cell[0] < 0.09 && east.abs() <= 360.0 && north.abs() <= 90.0;
    if is_in_degrees { cell_from_degrees(cell, north) } else { cell }
}

/// The metres on the ground in one metre of a web map, at this many of its metres north of the equator.
pub fn mercator_scale(north: f64) -> f64 {
    1.0 / (north / MERCATOR_RADIUS).cosh()
}
