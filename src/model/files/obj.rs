//! Wavefront OBJ, with the diffuse colours and textures of its MTL files.

use std::io::BufRead;
use std::path::Path;

use glam::{Affine2, Vec2, Vec3};
use indexmap::IndexMap;

use super::{MAX_TRIANGLES, ModelFile, check_triangle_count, read_texture};
use crate::library::color::linear_from_srgb;
use crate::model::{Part, Vertex};
use crate::source::{FileStamp, extension_of, folder_of, resolve_path, slash_path};

/// What Blender gives a mesh without a material.
const DEFAULT_COLOR: Vec3 = Vec3::splat(0.8);

pub fn read(model: ModelFile) -> Result<Vec<Part>, String> {
    let libraries = scan(model.file)?;
    let mut materials = Vec::new();
    let mut uv_transforms = Vec::new();
    let mut indices = std::collections::HashMap::new();
    for name in libraries {
        let text = used_statements(model.companion("material file", &name)?)
            .map_err(|cause| format!("in {name:?} {cause}"))?;
        let (found, _) = tobj::load_mtl_buf(&mut text.as_bytes())
            .map_err(|error| format!("its material file {name:?} is damaged ({error}); export it again"))?;
        for mut material in found {
            uv_transforms.push(uv_transform(material.diffuse_texture.as_deref().unwrap_or_default()));
            material.diffuse_texture = material.diffuse_texture.map(|line| texture_path(&name, without_options(&line)));
            indices.insert(material.name.clone(), materials.len());
            materials.push(material);
        }
    }
    let options = tobj::LoadOptions { single_index: true, triangulate: true, ignore_points: true, ignore_lines: true };
    let bytes = model.file.read()?;
    let mut text = String::from_utf8_lossy(&bytes);
    if text.contains('\\') {
        text = text.replace("\\\r\n", " ").replace("\\\n", " ").into();
    }
    let load_materials = |_: &Path| Ok((materials.clone(), indices.clone().into_iter().collect()));
    let (objects, _) =
        tobj::load_obj_buf(&mut text.trim_start_matches('\u{FEFF}').as_bytes(), &options, load_materials)
            .map_err(|error| format!("it is damaged ({error}); export it again"))?;

    let mut parts = IndexMap::new();
    for tobj::Model { mesh, .. } in objects {
        let index = mesh.material_id.map(|index| index % materials.len().max(1));
        let material = index.and_then(|index| materials.get(index));
        let to_texture = index.and_then(|index| uv_transforms.get(index)).unwrap_or(&Affine2::IDENTITY);
        let texture = material.and_then(|material| material.diffuse_texture.as_deref());
        let cutoff = material.and_then(|material| material.dissolve_texture.as_ref()).map(|_| 0.5);
        let key = (texture, cutoff.is_some());
        if !parts.contains_key(&key) {
            let asset =
                texture.map(|name| read_texture(model.companion("texture", name)?, cutoff.is_some())).transpose()?;
            parts.insert(key, Part { texture: asset, ..Part::default() });
        }
        let count = mesh.positions.len() / 3;
        // An attribute that only some of the faces have is left out.
        let triple =
            |list: &[f32], index: usize| (list.len() == 3 * count).then(|| Vec3::from_slice(&list[3 * index..]));
        let diffuse = material.and_then(|material| material.diffuse).filter(|_| texture.is_none());
        let plain = if texture.is_some() || !mesh.vertex_color.is_empty() { Vec3::ONE } else { DEFAULT_COLOR };
        let vertex = |index: usize| {
            let uv = (mesh.texcoords.len() == 2 * count).then(|| Vec2::from_slice(&mesh.texcoords[2 * index..]));
            let uv = uv.map(|uv| to_texture.transform_point2(uv)).map_or(Vec2::ZERO, |uv| uv.with_y(1.0 - uv.y));
            let tint = triple(&mesh.vertex_color, index).map_or(Vec3::ONE, |color| color.map(linear_from_srgb));
            let color = (tint * diffuse.map_or(plain, Vec3::from)).extend(1.0);
            let normal = triple(&mesh.normals, index).unwrap_or_default();
            Vertex::new(Vec3::from_slice(&mesh.positions[3 * index..]), normal, uv, color, cutoff)
        };
        parts[&key].append((0..count).map(vertex), mesh.indices);
    }
    Ok(parts.into_values().collect())
}

/// The material files of an OBJ file, or the diffuse textures of any other.
pub fn named_files(file: &FileStamp) -> Result<Vec<String>, String> {
    let keyword = if extension_of(&file.path) == "obj" { "mtllib" } else { "map_Kd" };
    let mut names = Vec::new();
    for_each_line(file, |first, rest| {
        names.extend((first == keyword && !rest.is_empty()).then(|| without_options(rest).to_owned()));
        Ok(())
    })?;
    Ok(names)
}

/// The path from the model's folder of a texture that the material file `library` names.
pub fn texture_path(library: &str, texture: &str) -> String {
    if texture.contains(':') || texture.starts_with(['/', '\\']) {
        texture.to_owned()
    } else {
        slash_path(&resolve_path(folder_of(Path::new(library)), texture))
    }
}

/// The lines of a material file that matter here. `tobj` panics on some others that are valid, such as `Ka 0.2`.
fn used_statements(file: &FileStamp) -> Result<String, String> {
    let mut text = String::new();
    for_each_line(file, |keyword, rest| {
        let numbers: Vec<f32> = rest.split_whitespace().map_while(|word| word.parse().ok()).collect();
        text += &match (keyword, &numbers[..]) {
            ("Kd", [grey]) => format!("Kd {grey} {grey} {grey}\n"),
            ("Kd", [red, green, blue, ..]) => format!("Kd {red} {green} {blue}\n"),
            ("Kd", _) => return Err("Kd needs one number or three; mend that line".to_owned()),
            ("newmtl" | "map_Kd" | "map_d", _) if !rest.is_empty() => format!("{keyword} {rest}\n"),
            _ => String::new(),
        };
        Ok(())
    })?;
    Ok(text)
}

/// From a texture's options `-s` and `-o`.
fn uv_transform(line: &str) -> Affine2 {
    let option = |name: &str, default: f32| {
        let words = line.split_whitespace().skip_while(|word| *word != name).skip(1);
        let mut numbers = words.map_while(|word| word.parse().ok());
        Vec2::from([(); 2].map(|()| numbers.next().unwrap_or(default)))
    };
    Affine2::from_scale_angle_translation(option("-s", 1.0), 0.0, option("-o", 0.0))
}

/// What follows options such as `-s 2 2 1`.
fn without_options(mut line: &str) -> &str {
    let has_options = line.starts_with('-');
    let is_option = |word: &str| word.starts_with('-') || word.parse::<f32>().is_ok() || matches!(word, "on" | "off");
    while let Some((_, rest)) = line.split_once(char::is_whitespace).filter(|(word, _)| has_options && is_option(word))
    {
        line = rest.trim_start();
    }
    line
}

/// Checks the numbers and the indices, for which `tobj` gives no line, and the size. Returns the material files.
fn scan(file: &FileStamp) -> Result<Vec<String>, String> {
    const LISTS: [(&str, &str, usize); 3] = [("v", "vertex", 3), ("vt", "UV", 2), ("vn", "normal", 3)];
    let mut counts = [0_i64; 3];
    let mut triangles = 0;
    let mut libraries = Vec::new();
    for_each_line(file, |first, rest| {
        if let Some(list) = LISTS.iter().position(|(keyword, ..)| *keyword == first) {
            let (_, name, width) = LISTS[list];
            counts[list] += 1;
            if rest.split_whitespace().map_while(|word| word.parse::<f32>().ok()).take(width).count() < width {
                return Err(format!("a {name} needs {width} numbers; the file may be cut off, so export it again"));
            } else if counts[list].unsigned_abs() > 3 * MAX_TRIANGLES {
                return Err(format!(
                    "it has more points than {MAX_TRIANGLES} triangles need, which is the limit; decimate it"
                ));
            }
        } else if first == "f" {
            let mut corners = 0_u64;
            for corner in rest.split_whitespace() {
                corners += 1;
                let indices = corner.split('/').take(3).enumerate();
                for (list, index) in indices.filter(|(list, index)| *list == 0 || !index.is_empty()) {
                    let (name, count) = (LISTS[list].1, counts[list]);
                    if !index.parse().is_ok_and(|index: i64| index != 0 && (-count..=count).contains(&index)) {
                        return Err(format!("a face uses {name} {index:?}, and there are {count}; export it again"));
                    }
                }
            }
            let too_few = "a face needs 3 corners; the file may be cut off, so export it again";
            triangles += corners.checked_sub(3).ok_or(too_few)? + 1;
        } else if first == "mtllib" && !rest.is_empty() {
            libraries.push(without_options(rest).to_owned());
        }
        Ok(())
    })?;
    check_triangle_count(triangles).map(|()| libraries)
}

/// Calls `visit` with each line's first word and the rest, and adds the line's number to an error.
fn for_each_line(file: &FileStamp, mut visit: impl FnMut(&str, &str) -> Result<(), String>) -> Result<(), String> {
    let mut reader = file.open()?;
    let mut bytes = Vec::new();
    for number in 1.. {
        if reader.read_until(b'\n', &mut bytes).map_err(|error| error.to_string())? == 0 {
            break;
        }
        // A backslash continues a line.
        if let Some(start) = bytes.trim_ascii_end().strip_suffix(b"\\") {
            bytes = [start, b" "].concat();
            continue;
        }
        let line = String::from_utf8_lossy(&bytes);
        let line = line.trim_start_matches('\u{FEFF}').trim();
        let (first, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        visit(first, rest.trim_start()).map_err(|cause| format!("on line {number}, {cause}"))?;
        bytes.clear();
    }
    Ok(())
}
