//! Wavefront OBJ, as real exporters write it.

mod materials;
mod statements;

use std::collections::HashMap;

use glam::{DVec2, DVec3, Vec2, Vec3};

pub use materials::{texture_path, textures};

use self::statements::{Statement, for_each_statement, read_text};
use super::builder::{MeshBuilder, Shading, SourceVertex, check_size};
use super::model_file::ModelFile;
use crate::library::color::linear_from_srgb;
use crate::source::FileStamp;

const LISTS: [&str; 3] = ["v", "vt", "vn"];

/// What the faces refer to.
#[derive(Default)]
struct Attributes {
    /// NaN where a position cannot be read.
    positions: Vec<DVec3>,
    /// In sRGB, by position. Those that are missing are NaN.
    colors: Vec<Vec3>,
    uvs: Vec<Vec2>,
    normals: Vec<Vec3>,
}

/// The indices of a position, a UV and a normal. Those that are missing are past the end.
type Corner = [u32; 3];

pub fn read(model: ModelFile, builder: &mut MeshBuilder) -> Result<(), String> {
    let text = read_text(model.file)?;
    let (mut triangles, mut points, mut libraries) = (0, [0; 3], Vec::new());
    for_each_statement(&text, |statement| match statement.keyword {
        "f" | "fo" => triangles += statement.words().count().saturating_sub(2) as u64,
        "mtllib" => libraries.extend(library_names(statement.rest)),
        "l" | "p" => builder.leave_out("lines and points"),
        "curv" | "surf" => builder.leave_out("curves and NURBS surfaces"),
        keyword => _ = LISTS.iter().position(|list| *list == keyword).map(|list| points[list] += 1),
    });
    check_size(triangles, points.into_iter().max().unwrap_or(0), 0)?;

    let mut faults = Faults::default();
    let attributes = Attributes::read(&text, &mut faults);
    let plain = materials::plain(!attributes.colors.is_empty());
    let mut materials = HashMap::new();
    let mut has_library = false;
    for library in &libraries {
        has_library |= materials::read(model, library, &plain, &mut materials, builder);
    }
    let mut shadings: Vec<Shading> = vec![builder.add_material(&plain)];
    let mut shading_indices: HashMap<String, usize> = HashMap::new();
    let mut vertices: HashMap<(Corner, u32), u32, foldhash::fast::FixedState> = HashMap::default();
    let (mut shading, mut seen, mut face_count) = (0, [0; 3], 0);
    for_each_statement(&text, |statement| match statement.keyword {
        "usemtl" => {
            shading = *shading_indices.entry(statement.rest.to_owned()).or_insert_with(|| {
                let is_alike =
                    |name: &&String| name.trim_matches('"').eq_ignore_ascii_case(statement.rest.trim_matches('"'));
                let material =
                    materials.get(statement.rest).or_else(|| materials.get(materials.keys().filter(is_alike).min()?));
                if material.is_none() && has_library && !matches!(statement.rest, "" | "(null)" | "None" | "default") {
                    builder.warn(format!("no material file has its material {:?}", statement.rest));
                }
                shadings.push(builder.add_material(material.unwrap_or(&plain)));
                shadings.len() - 1
            });
        }
        "f" | "fo" => match attributes.corners(&statement, seen) {
            Ok(corners) => {
                let mut index_of = |corner: Corner| {
                    let add = || builder.add_vertex(&shadings[shading], attributes.vertex(corner));
                    *vertices.entry((corner, shading as u32)).or_insert_with(add)
                };
                let indices: Vec<u32> = corners.iter().map(|&corner| index_of(corner)).collect();
                let points = corners.iter().map(|corner| attributes.positions[corner[0] as usize]);
                builder
                    .add_triangles(&shadings[shading], triangulate(points).into_iter().map(|corner| indices[corner]));
                face_count += 1;
            }
            Err(cause) => faults.add(statement.line, cause),
        },
        keyword => _ = LISTS.iter().position(|list| *list == keyword).map(|list| seen[list] += 1),
    });
    match faults.first {
        Some(first) if face_count == 0 => return Err(format!("{first}; the file may be cut off, so export it again")),
        Some(first) => {
            builder.warn(format!("{first}; lines that are left out: {}. The file may be cut off", faults.count));
        }
        None => {}
    }
    Ok(())
}

/// The MTL files that an OBJ file names.
pub fn material_files(file: &FileStamp) -> Result<Vec<String>, String> {
    let mut names = Vec::new();
    for_each_statement(&read_text(file)?, |statement| {
        names.extend((statement.keyword == "mtllib").then(|| library_names(statement.rest)).into_iter().flatten());
    });
    Ok(names)
}

/// A name may hold spaces, so only a space after `.mtl` or after a closing quote parts two.
fn library_names(line: &str) -> Vec<String> {
    let mut names = vec![String::new()];
    for word in line.split_inclusive(char::is_whitespace) {
        let last = names.len() - 1;
        names[last] += word;
        let end = word.trim_end().to_lowercase();
        names.extend((end.ends_with(".mtl") || end.ends_with('"')).then(String::new));
    }
    let unquoted = names.iter().map(|name| name.trim().trim_matches('"').to_owned());
    unquoted.take_while(|name| !name.starts_with('#')).filter(|name| !name.is_empty()).collect()
}

/// The statements that cannot be read.
#[derive(Default)]
struct Faults {
    first: Option<String>,
    count: usize,
}

impl Faults {
    fn add(&mut self, line: usize, cause: String) {
        self.first.get_or_insert_with(|| format!("on line {line}, {cause}"));
        self.count += 1;
    }
}

impl Attributes {
    fn read(text: &str, faults: &mut Faults) -> Self {
        let mut all = Self::default();
        let mut painted = Vec::new();
        for_each_statement(text, |statement| match statement.keyword {
            "v" => {
                let (numbers, count) = statement.numbers::<6>();
                let position = if count < 3 { DVec3::NAN } else { DVec3::from_slice(&numbers) };
                if !position.is_finite() {
                    faults.add(statement.line, "a vertex needs 3 numbers".to_owned());
                } else if count == 6 {
                    all.colors.resize(all.positions.len(), Vec3::NAN);
                    all.colors.push(DVec3::from_slice(&numbers[3..]).as_vec3());
                }
                all.positions.push(position);
            }
            "vt" => all.uvs.push(DVec2::from(statement.numbers().0).as_vec2()),
            "vn" => all.normals.push(DVec3::from(statement.numbers().0).as_vec3()),
            // ZBrush writes a mask, red, green and blue for each vertex, as hexadecimal bytes.
            "#mrgb" => painted.extend(statement.rest.as_bytes().chunks_exact(8).map(|digits| {
                let number = str::from_utf8(digits).ok().and_then(|digits| u32::from_str_radix(digits, 16).ok());
                number.map(u32::to_be_bytes).map_or(Vec3::NAN, |[_, rgb @ ..]| Vec3::from(rgb.map(f32::from)) / 255.0)
            })),
            _ => {}
        });
        if all.colors.iter().any(|color| color.max_element() > 2.0) {
            all.colors = all.colors.iter().map(|color| color / 255.0).collect();
        }
        if all.colors.is_empty() { Self { colors: painted, ..all } } else { all }
    }

    /// A negative index counts back from the number of items that have been `seen`.
    fn corners(&self, face: &Statement, seen: [i64; 3]) -> Result<Vec<Corner>, String> {
        let corner = |word: &str| {
            let mut corner = [u32::MAX; 3];
            for ((index, written), seen) in corner.iter_mut().zip(word.split('/')).zip(seen) {
                let number =
                    written.parse().map_or(-1, |number: i64| if number < 0 { seen + number } else { number - 1 });
                *index = number.try_into().unwrap_or(u32::MAX);
            }
            let missing =
                || format!("a face uses vertex {word:?}, which is not among the file's {}", self.positions.len());
            self.positions.get(corner[0] as usize).filter(|it| it.is_finite()).map(|_| corner).ok_or_else(missing)
        };
        let corners: Vec<Corner> = face.words().map(corner).collect::<Result<_, _>>()?;
        if corners.len() < 3 { Err("a face needs 3 corners".to_owned()) } else { Ok(corners) }
    }

    fn vertex(&self, corner: Corner) -> SourceVertex<'static> {
        let [position, uv, normal] = corner.map(|index| index as usize);
        let color = self.colors.get(position).filter(|color| color.is_finite());
        SourceVertex {
            position: self.positions[position],
            normal: self.normals.get(normal).copied().unwrap_or_default(),
            uv: self.uvs.get(uv).copied().unwrap_or_default(),
            color: color.map(|color| color.map(linear_from_srgb).extend(1.0)),
            ..SourceVertex::default()
        }
    }
}

/// The corners of a polygon's triangles: a fan if that stays within the polygon, and otherwise by ear clipping.
fn triangulate(points: impl ExactSizeIterator<Item = DVec3>) -> Vec<usize> {
    if points.len() == 3 {
        return vec![0, 1, 2];
    }
    let points: Vec<DVec3> = points.collect();
    let areas = points[1..].windows(2).map(|pair| (pair[0] - points[0]).cross(pair[1] - points[0]));
    let normal: DVec3 = areas.clone().sum();
    let mut corners = Vec::new();
    if let Some(normal) = normal.try_normalize().filter(|normal| areas.clone().any(|area| area.dot(*normal) < 0.0)) {
        let (right, up) = normal.any_orthonormal_pair();
        let flat = points.iter().map(|&point| [right, up].map(|axis| axis.dot(point - points[0])));
        earcut::Earcut::new().earcut(flat, &[], &mut corners);
    }
    if corners.is_empty() { (2..points.len()).flat_map(|last| [0, last - 1, last]).collect() } else { corners }
}
