//! `.cube` files, as Adobe and DaVinci Resolve write them.

use std::sync::Arc;

use glam::Vec3;

use super::ColorTable;
use super::grid::Grid;
use super::text::{all_numbers, error_at_end, lines};
use crate::diagnostic::Diagnostic;
use crate::source::{Source, Span};

/// Black and white in video range, as fractions of the full range.
const VIDEO_LEVELS: [f32; 2] = [64.0 / 1023.0, 940.0 / 1023.0];

/// What a file's keywords say. `sides` and `input_ranges` are for the curves, then the cube.
#[derive(Default)]
struct Header {
    sides: [usize; 2],
    input_ranges: [Option<[f32; 2]>; 2],
    domain: [Option<Vec3>; 2],
    takes_video_range: bool,
    gives_video_range: bool,
}

pub fn parse(source: &Arc<Source>) -> Result<ColorTable, Diagnostic> {
    let mut header = Header::default();
    let mut entries = Vec::new();
    for (line, span) in lines(source) {
        let (keyword, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        match keyword.to_ascii_uppercase().as_str() {
            "TITLE" => {}
            "LUT_IN_VIDEO_RANGE" => header.takes_video_range = true,
            "LUT_OUT_VIDEO_RANGE" => header.gives_video_range = true,
            "LUT_1D_SIZE" => header.sides[0] = side(rest, 65_536, span)?,
            "LUT_3D_SIZE" => header.sides[1] = side(rest, Grid::MAX_CUBE_SIDE, span)?,
            "LUT_1D_INPUT_RANGE" => header.input_ranges[0] = Some(numbers(rest, span)?),
            "LUT_3D_INPUT_RANGE" => header.input_ranges[1] = Some(numbers(rest, span)?),
            "DOMAIN_MIN" => header.domain[0] = Some(numbers(rest, span)?.into()),
            "DOMAIN_MAX" => header.domain[1] = Some(numbers(rest, span)?.into()),
            _ if keyword.contains('_') => {
                return Err(Diagnostic::error(format!("a .cube file has no keyword {keyword}")).at(span()));
            }
            _ => entries.push(Vec3::from(numbers(line, span)?)),
        }
    }
    header.table(entries).map_err(|cause| error_at_end(source, cause))
}

impl Header {
    fn table(&self, mut entries: Vec<Vec3>) -> Result<ColorTable, String> {
        let [curve_side, cube_side] = self.sides;
        let expected = curve_side + cube_side.pow(3);
        if expected == 0 {
            return Err("it has no LUT_3D_SIZE or LUT_1D_SIZE line".to_owned());
        }
        if entries.len() != expected {
            return Err(format!("its size needs {expected} rows of colours, but it has {}", entries.len()));
        }
        if self.gives_video_range {
            for entry in &mut entries[if cube_side == 0 { 0 } else { curve_side }..] {
                *entry = full_range(*entry);
            }
        }
        let [curve_range, cube_range] = self.input_ranges;
        let cube_entries = entries.split_off(curve_side);
        let cube = |domain| Grid { side: cube_side, domain, entries: cube_entries };
        let curves = |domain| Grid { side: curve_side, domain, entries };
        // Programs mix the two range keywords up, so a lone table takes either.
        Ok(match self.sides {
            [0, _] => ColorTable::Cube(cube(self.input_domain(cube_range.or(curve_range))?)),
            [_, 0] => ColorTable::Curves(curves(self.input_domain(curve_range.or(cube_range))?)),
            _ => ColorTable::Shaped {
                curves: curves(self.input_domain(curve_range)?),
                cube: cube(checked(domain_of(cube_range))?),
            },
        })
    }

    /// The domain of the table that applies first.
    fn input_domain(&self, range: Option<[f32; 2]>) -> Result<[Vec3; 2], String> {
        let domain = [0, 1].map(|end| self.domain[end].unwrap_or(domain_of(range)[end]));
        checked(if self.takes_video_range { domain.map(full_range) } else { domain })
    }
}

fn domain_of(range: Option<[f32; 2]>) -> [Vec3; 2] {
    range.map_or(Grid::UNIT_DOMAIN, |range| range.map(Vec3::splat))
}

fn checked(domain: [Vec3; 2]) -> Result<[Vec3; 2], String> {
    if domain[0].cmplt(domain[1]).all() {
        Ok(domain)
    } else {
        Err("its domain's minimum must be below its maximum".to_owned())
    }
}

fn full_range(video: Vec3) -> Vec3 {
    let [black, white] = VIDEO_LEVELS;
    (video - black) / (white - black)
}

fn numbers<const N: usize>(text: &str, span: impl Fn() -> Span) -> Result<[f32; N], Diagnostic> {
    let hint = if text.contains(',') { ", with points for decimals and spaces between them" } else { "" };
    all_numbers(text)
        .and_then(|parsed| parsed.try_into().ok())
        .ok_or_else(|| Diagnostic::error(format!("expected {N} numbers{hint}")).at(span()))
}

fn side(text: &str, max: usize, span: impl Fn() -> Span) -> Result<usize, Diagnostic> {
    let side = text.trim().parse().ok().filter(|side| (2..=max).contains(side));
    side.ok_or_else(|| Diagnostic::error(format!("the size must be an integer from 2 to {max}")).at(span()))
}
