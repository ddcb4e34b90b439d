//! The tags that GeoTIFF and GDAL add to a TIFF.

use tiff_reader::Ifd;

use super::elevation::{ElevationTags, Units, cell_from_degrees, cell_from_unknown_units, mercator_scale};

const PIXEL_SCALE: u16 = 33550;
const TIE_POINTS: u16 = 33922;
const TRANSFORMATION: u16 = 34264;
const KEY_DIRECTORY: u16 = 34735;
const GDAL_METADATA: u16 = 42112;
const GDAL_NO_DATA: u16 = 42113;

const MODEL_TYPE_KEY: u16 = 1024;
const PROJECTION_KEY: u16 = 3072;
const LINEAR_UNIT_KEY: u16 = 3076;
const VERTICAL_UNIT_KEY: u16 = 4099;

const GEOGRAPHIC_MODEL: u16 = 2;
const WEB_MERCATOR: u16 = 3857;
const FOOT: f64 = 0.3048;

/// How pixels map to the file's own coordinates.
struct GeoTransform {
    cell: [f64; 2],
    centre: [f64; 2],
    is_south_up: bool,
}

pub fn read_tags(ifd: &Ifd) -> ElevationTags {
    let text = |tag| ifd.tag(tag).and_then(|tag| tag.value.as_str()).map(|text| text.trim_matches(['\0', ' ']));
    let item = |role| gdal_item(text(GDAL_METADATA)?, role);
    let number = |role| item(role)?.parse().ok().filter(|number: &f64| number.is_finite());
    let scale_and_offset = match (number("scale"), number("offset")) {
        (None | Some(1.0), None | Some(0.0)) => None,
        (scale, offset) => Some([scale.unwrap_or(1.0), offset.unwrap_or(0.0)]),
    };
    let linear_unit = key(ifd, LINEAR_UNIT_KEY).and_then(metres_in_unit);
    let named_unit = item("unittype").map(|name| if name.to_lowercase().contains('f') { FOOT } else { 1.0 });
    let transform = geo_transform(ifd);
    let cell = transform.as_ref().map(|&GeoTransform { cell, centre, .. }| match key(ifd, MODEL_TYPE_KEY) {
        Some(GEOGRAPHIC_MODEL) => cell_from_degrees(cell, centre[1]),
        _ if key(ifd, PROJECTION_KEY) == Some(WEB_MERCATOR) => cell.map(|side| side * mercator_scale(centre[1])),
        Some(_) => cell.map(|side| side * linear_unit.unwrap_or(1.0)),
        None => cell_from_unknown_units(cell, centre),
    });
    let is_tagged = cell.is_some() || scale_and_offset.is_some() || ifd.tag(KEY_DIRECTORY).is_some();
    ElevationTags {
        units: if is_tagged { Units::ProbablyMetres } else { Units::Unknown },
        missing: text(GDAL_NO_DATA).and_then(|text| text.replace(',', ".").parse().ok()),
        scale_and_offset,
        cell,
        // A survey whose map is in feet has its heights in feet too, unless it says otherwise.
        height_unit: key(ifd, VERTICAL_UNIT_KEY).and_then(metres_in_unit).or(named_unit).or(linear_unit),
        is_south_up: transform.is_some_and(|transform| transform.is_south_up),
    }
}

fn geo_transform(ifd: &Ifd) -> Option<GeoTransform> {
    let numbers = |tag| ifd.tag(tag).and_then(|tag| tag.value.as_f64_vec()).unwrap_or_default();
    let [column, row] = [ifd.width(), ifd.height()].map(|side| f64::from(side) / 2.0);
    if let [xx, xy, _, east, yx, yy, _, north, ..] = numbers(TRANSFORMATION)[..] {
        let centre = [east + xx * column + xy * row, north + yx * column + yy * row];
        return Some(GeoTransform { cell: [xx.hypot(yx), xy.hypot(yy)], centre, is_south_up: xx * yy > xy * yx });
    }
    let [across, down, ..] = numbers(PIXEL_SCALE)[..] else { return None };
    let centre = match numbers(TIE_POINTS)[..] {
        [x, y, _, east, north, ..] => [east + (column - x) * across, north - (row - y) * down],
        _ => [0.0; 2],
    };
    Some(GeoTransform { cell: [across.abs(), down.abs()], centre, is_south_up: down < 0.0 })
}

/// A GeoKey's value, if it is stored in the key directory, which has a header and then four numbers for each key.
fn key(ifd: &Ifd, wanted: u16) -> Option<u16> {
    let entries = ifd.tag(KEY_DIRECTORY)?.value.as_u16_slice()?.as_chunks().0.iter().skip(1);
    entries.copied().find_map(|[key, location, _, value]| (key == wanted && location == 0).then_some(value))
}

/// `code` is the unit's number in the EPSG registry.
fn metres_in_unit(code: u16) -> Option<f64> {
    match code {
        9001 => Some(1.0),
        9002 => Some(FOOT),
        9003 => Some(1200.0 / 3937.0),
        9036 => Some(1000.0),
        _ => None,
    }
}

/// The text of an item of the first band, such as `<Item name="SCALE" sample="0" role="scale">0.1</Item>`.
fn gdal_item<'a>(xml: &'a str, role: &str) -> Option<&'a str> {
    let role = format!("role=\"{role}\"");
    let mut items = xml.split("<Item").filter_map(|item| item.split_once('>'));
    let (_, content) =
        items.find(|(attributes, _)| attributes.contains(&role) && attributes.contains("sample=\"0\""))?;
    Some(content.split('<').next()?.trim())
}
