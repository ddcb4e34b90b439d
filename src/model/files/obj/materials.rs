//! MTL files: diffuse colours and textures, cut-outs and normal maps.

use std::collections::HashMap;
use std::path::Path;

use glam::{Affine2, DVec3, Vec2};

use super::statements::{for_each_statement, read_text};
use crate::model::Wrap;
use crate::model::files::builder::MeshBuilder;
use crate::model::files::material::{DEFAULT_COLOR, FLIP_V, Material};
use crate::model::files::model_file::ModelFile;
use crate::source::{FileStamp, folder_of, resolve_path, slash_path};

const NORMAL_MAPS: [&str; 4] = ["norm", "map_kn", "map_bump", "bump"];

/// Adds the materials of the file `library` by their names. `plain` is what each starts as. Returns whether the
/// file could be read.
pub fn read(
    model: ModelFile,
    library: &str,
    plain: &Material,
    materials: &mut HashMap<String, Material>,
    builder: &mut MeshBuilder,
) -> bool {
    let text = match model
        .companion(library)
        .and_then(|file| read_text(file).map_err(|cause| format!("{library:?} cannot be read: {cause}")))
    {
        Ok(text) => text,
        Err(cause) => {
            builder.warn(format!("its material file {cause}"));
            return false;
        }
    };
    let mut name = String::new();
    for_each_statement(&text, |statement| {
        if statement.keyword == "newmtl" {
            statement.rest.clone_into(&mut name);
            materials.insert(name.clone(), plain.clone());
        }
        let Some(material) = materials.get_mut(&name) else { return };
        let file = file_name(statement.rest).filter(|_| is_map(statement.keyword));
        let picture = file.map(|file| model.companion(&texture_path(library, file)).cloned());
        match (statement.keyword, statement.numbers::<3>()) {
            ("kd", (numbers, count)) => match if count == 1 { DVec3::splat(numbers[0]) } else { numbers.into() } {
                color if color.is_finite() && count % 2 == 1 => material.color = color.as_vec3().extend(1.0),
                _ => builder.warn(format!("on line {} of {library:?}, Kd needs one number or three", statement.line)),
            },
            ("d", ([opacity, ..], 1)) if opacity < 0.99 => builder.leave_out("transparency"),
            _ if picture.is_none() => {}
            ("map_kd", _) => {
                let option = |name, default| Vec2::from(option_numbers(statement.rest, name, default));
                material.uv_transform =
                    FLIP_V * Affine2::from_scale_angle_translation(option("-s", 1.0), 0.0, option("-o", 0.0));
                material.wrap = [if statement.rest.contains("-clamp on") { Wrap::Clamp } else { Wrap::Repeat }; 2];
                material.texture = picture;
            }
            ("map_d", _) => (material.opacity, material.cutoff) = (picture, Some(0.5)),
            _ => {
                (material.normal_map, material.normal_scale) = (picture, option_numbers(statement.rest, "-bm", 1.0)[0]);
            }
        }
    });
    true
}

/// The material of faces that name no material, or one that is missing.
pub fn plain(has_vertex_colors: bool) -> Material {
    let material = Material { is_color_replaced: true, uv_transform: FLIP_V, ..Material::default() };
    if has_vertex_colors { material } else { Material { color: DEFAULT_COLOR, ..material } }
}

/// The textures that an MTL file names.
pub fn textures(file: &FileStamp) -> Result<Vec<String>, String> {
    let mut names = Vec::new();
    for_each_statement(&read_text(file)?, |statement| {
        names.extend(file_name(statement.rest).filter(|_| is_map(statement.keyword)).map(str::to_owned));
    });
    Ok(names)
}

/// The path from the model's folder of a texture that the material file `library` names.
pub fn texture_path(library: &str, texture: &str) -> String {
    if texture.contains(':') || texture.starts_with(['/', '\\']) {
        texture.to_owned()
    } else {
        slash_path(&resolve_path(folder_of(Path::new(&library.replace('\\', "/"))), texture))
    }
}

fn is_map(keyword: &str) -> bool {
    matches!(keyword, "map_kd" | "map_d") || NORMAL_MAPS.contains(&keyword)
}

fn option_numbers(line: &str, name: &str, default: f32) -> [f32; 2] {
    let words = line.split_whitespace().skip_while(|word| *word != name).skip(1);
    let mut numbers = words.map_while(|word| word.parse().ok().filter(|number: &f32| number.is_finite()));
    [(); 2].map(|()| numbers.next().unwrap_or(default))
}

/// What is left of a line without options such as `-s 2 2 1`, which some programs put after the name.
fn file_name(mut line: &str) -> Option<&str> {
    let mut last = "";
    while let Some((word, rest)) = line.split_once(char::is_whitespace) {
        let is_argument = word.parse::<f32>().is_ok()
            || matches!(word, "on" | "off")
            || matches!(last, "-imfchan" | "-type" | "-colorspace");
        if !word.starts_with('-') && (last.is_empty() || !is_argument) {
            break;
        }
        (last, line) = (word, rest.trim_start());
    }
    let end = [" -bm ", " -s ", " -o ", " -clamp ", " #"]
        .into_iter()
        .filter_map(|option| line.find(option).filter(|&at| line[..at].contains('.')))
        .min();
    Some(line[..end.unwrap_or(line.len())].trim().trim_matches('"')).filter(|name| !name.is_empty() && *name != ".")
}
