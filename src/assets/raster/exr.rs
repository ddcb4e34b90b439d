//! OpenEXR, with any names for its channels and layers.

use exr::error::Error;
use exr::meta::MetaData;
use exr::meta::attribute::{AttributeValue, Text};
use exr::meta::header::Header;
use exr::prelude::{ReadChannels, ReadLayers, ReadSpecificChannel, Vec2};

use super::{
    Channels, ElevationTags, HeightHeader, Purpose, Raster, Samples, Units, checked_size, damaged, unsupported,
};
use crate::source::FileStamp;

/// The channels of one part whose names are the same up to the last dot.
struct Layer<'a> {
    header: &'a Header,
    /// Empty, or ending with a dot.
    prefix: String,
    /// What follows the prefix in each name.
    channels: Vec<String>,
}

pub fn read(file: &FileStamp, purpose: Purpose) -> Result<Raster, String> {
    let headers = read_headers(file)?;
    let layers = headers.iter().filter(|header| !header.deep).flat_map(layers_of);
    let layer = layers.min_by_key(|layer| layer.rank(purpose));
    let layer = layer.ok_or_else(|| unsupported("deep data", "convert it with `oiiotool IN --flatten -o out.exr`"))?;
    let (channels, names) = layer.select(purpose);
    let stride = channels.count();
    // Every name must differ, so an unused slot gets one that no file has.
    let name = |slot: usize| match names.get(slot).cloned().flatten() {
        Some(name) => Text::new_or_panic(format!("{}{name}", layer.prefix)),
        None => Text::new_or_panic(format!("\0{slot}")),
    };
    let image = exr::prelude::read()
        .no_deep_data()
        .largest_resolution_level()
        .specific_channels()
        .required::<f32>(name(0))
        .optional(name(1), 0.0_f32)
        .optional(name(2), 0.0_f32)
        .optional(name(3), 1.0_f32)
        .collect_pixels(
            move |size, _| (size.width(), vec![0.0; size.area() * stride]),
            move |(width, samples), Vec2(x, y), (a, b, c, d)| {
                samples[(y * *width + x) * stride..][..stride].copy_from_slice(&[a, b, c, d][..stride]);
            },
        )
        .first_valid_layer()
        .all_attributes()
        .from_buffered(file.open()?)
        .map_err(explain)?;

    let data = image.layer_data;
    let size = [data.size.width(), data.size.height()];
    let samples = Samples::F32(data.channel_data.pixels.1);
    let raster = Raster { tags: tags(layer.header).unwrap_or_default(), ..Raster::new(size, channels, samples) };

    // A picture is its display window, which the data may overflow or only partly fill.
    let window = image.attributes.display_window;
    let start = [window.position, data.attributes.layer_position].map(|Vec2(x, y)| [x, y].map(i64::from));
    if purpose == Purpose::Heights || (start[0] == start[1] && window.size == data.size) {
        return Ok(raster);
    }
    let inside = |axis: usize, at: usize| {
        usize::try_from(at as i64 + start[0][axis] - start[1][axis]).ok().filter(|&at| at < size[axis])
    };
    let window_size = checked_size(window.size.width(), window.size.height())?;
    Ok(raster.remapped(window_size, |x, y| Some([inside(0, x)?, inside(1, y)?])))
}

/// `None` unless dunelab wrote the file, or its layers or channels are named as heights.
pub fn height_header(file: &FileStamp) -> Option<HeightHeader> {
    let header = read_headers(file).ok()?.into_iter().next()?;
    let is_named = || layers_of(&header).iter().all(Layer::is_named_as_heights);
    let tags = tags(&header).or_else(|| is_named().then(ElevationTags::default))?;
    Some(HeightHeader { size: [header.layer_size.width(), header.layer_size.height()], tags })
}

fn read_headers(file: &FileStamp) -> Result<Vec<Header>, String> {
    let content = file.open()?;
    let headers = MetaData::read_from_buffered(content, false).map_err(explain)?.headers.into_vec();
    for header in &headers {
        checked_size(header.layer_size.width(), header.layer_size.height())?;
    }
    Ok(headers)
}

fn tags(header: &Header) -> Option<ElevationTags> {
    let AttributeValue::Text(text) = header.own_attributes.other.get(ElevationTags::KEYWORD.as_bytes())? else {
        return None;
    };
    Some(ElevationTags { units: Units::Metres, ..ElevationTags::from_text(&text.to_string())? })
}

fn layers_of(header: &Header) -> Vec<Layer<'_>> {
    let mut layers: Vec<Layer> = Vec::new();
    for full_name in header.channels.list.iter().map(|channel| channel.name.to_string()) {
        let (prefix, name) = full_name.split_at(full_name.rfind('.').map_or(0, |dot| dot + 1));
        match layers.iter_mut().find(|layer| layer.prefix == prefix) {
            Some(layer) => layer.channels.push(name.to_owned()),
            None => layers.push(Layer { header, prefix: prefix.to_owned(), channels: vec![name.to_owned()] }),
        }
    }
    layers
}

impl Layer<'_> {
    /// The layer with the lowest rank is read.
    fn rank(&self, purpose: Purpose) -> [bool; 5] {
        let has_color = self.find(&["r", "red"]).is_some();
        let is_default = self.prefix.is_empty() && (has_color || self.find(&["y"]).is_some());
        let is_heights = purpose == Purpose::Heights && self.is_named_as_heights();
        let is_render = ["combined", "beauty", "rgb"].iter().any(|word| self.prefix.to_lowercase().contains(word));
        [is_default, is_heights, is_render, has_color, self.first_value().is_some()].map(|is_met| !is_met)
    }

    fn is_named_as_heights(&self) -> bool {
        let names = format!("{} {}", self.prefix, self.channels.join(" ")).to_lowercase();
        ["height", "elevation", "terrain", "displace"].iter().any(|word| names.contains(word))
    }

    /// The channel for each sample of a pixel. A missing one is zero.
    fn select(&self, purpose: Purpose) -> (Channels, Vec<Option<&String>>) {
        let colors = [["r", "red"], ["g", "green"], ["b", "blue"]].map(|names| self.find(&names));
        let vector = ["x", "y", "z"].map(|name| self.find(&[name]));
        let coordinates = [self.find(&["u"]), self.find(&["v"]), None];
        let alpha = self.find(&["a", "alpha"]);
        let grey = self.find(&["height", "elevation", "y"]).or(colors[0]).or(self.first_value()).or(alpha);
        let several = [colors, vector, coordinates].into_iter().find(|names| names[0].and(names[1]).is_some());
        match (several, alpha.filter(|_| alpha != grey)) {
            _ if purpose == Purpose::Heights => (Channels::Grey, vec![grey]),
            (Some(names), Some(_)) => (Channels::Rgba, [&names[..], &[alpha]].concat()),
            (Some(names), None) => (Channels::Rgb, names.to_vec()),
            (None, Some(_)) => (Channels::GreyAlpha, vec![grey, alpha]),
            (None, None) => (Channels::Grey, vec![grey]),
        }
    }

    /// The channel with the first of these names that the layer has, in either case.
    fn find(&self, names: &[&str]) -> Option<&String> {
        names.iter().find_map(|name| self.channels.iter().find(|channel| channel.eq_ignore_ascii_case(name)))
    }

    /// The first channel that is not alpha.
    fn first_value(&self) -> Option<&String> {
        self.channels.iter().find(|channel| Some(*channel) != self.find(&["a", "alpha"]))
    }
}

fn explain(error: Error) -> String {
    match error {
        Error::NotSupported(feature) => {
            unsupported(format!("a feature ({feature})"), "convert it with `oiiotool IN --compression zip -o out.exr`")
        }
        other => damaged(other),
    }
}
