//! `.cube` colour tables, as Adobe and DaVinci Resolve write them.

use std::sync::Arc;

use glam::Vec3;

use super::{Asset, Texels, to_finite_f16};
use crate::diagnostic::Diagnostic;
use crate::source::{Source, Span};

/// A table with curves is baked into a cube of at least this side.
const BAKED_SIDE: usize = 65;

/// A 1D or 3D table, and the input colours that map to its first and last entries.
#[derive(Clone)]
struct Table {
    side: usize,
    domain: [Vec3; 2],
    rows: Vec<Vec3>,
}

/// Reads a 3D table, a 1D table, or both, of which the 1D one applies first.
pub fn read_table(source: &Arc<Source>) -> Result<Asset, Diagnostic> {
    let empty = Table { side: 0, domain: [Vec3::ZERO, Vec3::ONE], rows: Vec::new() };
    let mut curves = empty.clone();
    let mut cube = empty;
    let mut rows = Vec::new();
    let mut offset = 0;
    for raw_line in source.text.split_inclusive(['\n', '\r']) {
        let line = raw_line.split('#').next().unwrap_or_default().trim();
        let span = || source.at(offset..offset + raw_line.len());
        let (keyword, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        match keyword.to_ascii_uppercase().as_str() {
            "" | "TITLE" | "LUT_IN_VIDEO_RANGE" | "LUT_OUT_VIDEO_RANGE" => {}
            "LUT_1D_SIZE" => curves.side = side(rest, 65_536, span)?,
            "LUT_3D_SIZE" => cube.side = side(rest, 129, span)?,
            "DOMAIN_MIN" => [curves.domain[0], cube.domain[0]] = [numbers(rest, span)?.into(); 2],
            "DOMAIN_MAX" => [curves.domain[1], cube.domain[1]] = [numbers(rest, span)?.into(); 2],
            "LUT_1D_INPUT_RANGE" => curves.domain = numbers(rest, span)?.map(Vec3::splat),
            "LUT_3D_INPUT_RANGE" => cube.domain = numbers(rest, span)?.map(Vec3::splat),
            _ => rows.push(Vec3::from(numbers(line, span)?)),
        }
        offset += raw_line.len();
    }

    let expected = curves.side + cube.side.pow(3);
    let end = source.text.trim_end().len();
    let error_at_end = |message: &str| Err(Diagnostic::error(message).at(source.at(end..end)));
    if expected == 0 {
        return error_at_end("it has no LUT_3D_SIZE or LUT_1D_SIZE line");
    }
    if rows.len() != expected {
        return error_at_end(&format!("its size needs {expected} rows of colours, but it has {}", rows.len()));
    }
    if [&curves, &cube].iter().any(|table| table.domain[0].cmpge(table.domain[1]).any()) {
        return error_at_end("its domain's minimum must be below its maximum");
    }
    cube.rows = rows.split_off(curves.side);
    curves.rows = rows;
    let table = if curves.side == 0 { cube } else { bake(&curves, &cube) };
    Ok(table.into_asset())
}

/// The default when no file is named.
pub fn identity_table() -> Asset {
    Table::from_fn(2, [Vec3::ZERO, Vec3::ONE], |color| color).into_asset()
}

fn numbers<const N: usize>(text: &str, span: impl Fn() -> Span) -> Result<[f32; N], Diagnostic> {
    let parsed: Option<Vec<f32>> =
        text.split_whitespace().map(|word| word.parse().ok().filter(|n: &f32| n.is_finite())).collect();
    let hint = if text.contains(',') { ", with points for decimals and spaces between them" } else { "" };
    parsed
        .and_then(|parsed| parsed.try_into().ok())
        .ok_or_else(|| Diagnostic::error(format!("expected {N} numbers{hint}")).at(span()))
}

fn side(text: &str, max: usize, span: impl Fn() -> Span) -> Result<usize, Diagnostic> {
    let side = text.trim().parse().ok().filter(|side| (2..=max).contains(side));
    side.ok_or_else(|| Diagnostic::error(format!("the size must be an integer from 2 to {max}")).at(span()))
}

fn bake(curves: &Table, cube: &Table) -> Table {
    Table::from_fn(cube.side.max(BAKED_SIDE), curves.domain, |color| {
        let (low, fraction) = curves.locate(color);
        let shaped = Vec3::from_array(
            [0, 1, 2].map(|axis| curves.rows[low[axis]].lerp(curves.rows[low[axis] + 1], fraction[axis])[axis]),
        );
        if cube.side == 0 { shaped } else { cube.sample(shaped) }
    })
}

impl Table {
    /// Red changes fastest, as in the file.
    fn from_fn(side: usize, domain: [Vec3; 2], color: impl Fn(Vec3) -> Vec3) -> Self {
        let fraction = |index: usize| {
            Vec3::from([1, side, side * side].map(|step| (index / step % side) as f32)) / (side - 1) as f32
        };
        Self {
            side,
            domain,
            rows: (0..side.pow(3)).map(|index| color(domain[0] + fraction(index) * (domain[1] - domain[0]))).collect(),
        }
    }

    /// On each axis, the entry below `color` and the interpolation weight of the next.
    fn locate(&self, color: Vec3) -> ([usize; 3], Vec3) {
        let last = (self.side - 1) as f32;
        let at = ((color - self.domain[0]) / (self.domain[1] - self.domain[0])).clamp(Vec3::ZERO, Vec3::ONE) * last;
        let low = at.to_array().map(|axis| (axis as usize).min(self.side - 2));
        (low, at - Vec3::from(low.map(|axis| axis as f32)))
    }

    fn sample(&self, color: Vec3) -> Vec3 {
        let ([red, green, blue], fraction) = self.locate(color);
        let side = self.side;
        let line = |first: usize| self.rows[first].lerp(self.rows[first + 1], fraction.x);
        let face = |first: usize| line(first).lerp(line(first + side), fraction.y);
        let first = red + side * (green + side * blue);
        face(first).lerp(face(first + side * side), fraction.z)
    }

    /// The first six texels carry the domain in their alpha, where `lib/textures.wgsl` reads it.
    fn into_asset(self) -> Asset {
        let alphas = self.domain.into_iter().flat_map(|end| end.to_array()).chain(std::iter::repeat(1.0));
        let texels = self.rows.iter().zip(alphas).map(|(color, alpha)| to_finite_f16(color.extend(alpha))).collect();
        Asset { size: [self.side as u32; 3], texels: Texels::Colors(vec![texels]) }
    }
}
