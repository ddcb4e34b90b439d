//! A glTF material's base colour, alpha cut-out and normal map.

use glam::{Affine2, Vec2, Vec4};

use super::container::{GltfFile, decoded_path, embedded_bytes};
use super::json::{self, Whole, item};
use crate::model::Wrap;
use crate::model::files::builder::{MeshBuilder, Shading};
use crate::model::files::material::{BLEND_CUTOFF, Material, TextureFile};
use crate::model::files::model_file::ModelFile;
use crate::source::FileStamp;

const NEAREST: Whole = Whole(9728);

/// Adds the material `index` to `builder`. Also returns which set of UVs the material uses.
pub fn add(
    gltf: &GltfFile,
    model: ModelFile,
    index: Option<Whole>,
    builder: &mut MeshBuilder,
) -> Result<(Shading, Whole), String> {
    let default = json::Material::default();
    let material = index.map_or(Ok(&default), |index| item(&gltf.root.materials, "material", index))?;
    let base = material.base_color();
    let color = base.base_color_factor.map_or(Vec4::ONE, Vec4::from);
    let cutoff = match material.alpha_mode.as_str() {
        "MASK" => material.alpha_cutoff.unwrap_or(0.5),
        // Blender writes this mode for most cut-outs.
        "BLEND" if base.base_color_texture.is_some() => (0.5 * color.w).max(BLEND_CUTOFF),
        "BLEND" => BLEND_CUTOFF,
        _ => 0.0,
    };
    // All of a material's textures get the UVs and the sampler of the first.
    let first = base.base_color_texture.as_ref().or(material.normal_texture.as_ref());
    let uv_set = |info: &json::TextureInfo| info.extensions.transform.tex_coord.unwrap_or(info.tex_coord);
    let normal_texture = material.normal_texture.as_ref().filter(|&info| first.map(uv_set) == Some(uv_set(info)));
    let left_out = [
        (material.alpha_mode == "BLEND", "blended transparency"),
        (material.emissive_factor != [0.0; 3], "emission"),
        (base.metallic_roughness_texture.is_some(), "metal and roughness maps"),
        (material.occlusion_texture.is_some(), "occlusion maps"),
        (material.normal_texture.is_some() && normal_texture.is_none(), "normal maps that have UVs of their own"),
    ];
    for (_, what) in left_out.into_iter().filter(|(is_there, _)| *is_there) {
        builder.leave_out(what);
    }
    let sampler = first.and_then(|info| gltf.root.samplers.get(gltf.root.textures.get(info.index.0)?.sampler?.0));
    let material = Material {
        color,
        cutoff: (cutoff > 0.0).then_some(cutoff),
        texture: base.base_color_texture.as_ref().map(|info| picture(gltf, model, info.index)),
        normal_map: normal_texture.map(|info| picture(gltf, model, info.index)),
        normal_scale: normal_texture.and_then(|info| info.scale).unwrap_or(1.0),
        wrap: sampler.map(|sampler| [sampler.wrap_s, sampler.wrap_t].map(wrap)).unwrap_or_default(),
        is_pixelated: sampler.is_some_and(|sampler| sampler.mag_filter == NEAREST),
        uv_transform: first.map(|info| &info.extensions.transform).map_or(Affine2::IDENTITY, |transform| {
            let scale = transform.scale.map_or(Vec2::ONE, Vec2::from);
            Affine2::from_scale_angle_translation(scale, -transform.rotation, transform.offset.into())
        }),
        ..Material::default()
    };
    Ok((builder.add_material(&material), first.map(uv_set).unwrap_or_default()))
}

fn wrap(mode: Whole) -> Wrap {
    match mode.0 {
        33071 => Wrap::Clamp,
        33648 => Wrap::Mirror,
        _ => Wrap::Repeat,
    }
}

fn picture(gltf: &GltfFile, model: ModelFile, texture: Whole) -> TextureFile {
    let unreadable = |cause| format!("{texture} cannot be read: {cause}");
    let index = item(&gltf.root.textures, "texture", texture).map_err(unreadable)?.image();
    let index =
        index.ok_or_else(|| format!("{texture} has no picture that dunelab reads; export it as PNG, JPEG or WebP"))?;
    let image = item(&gltf.root.images, "image", index).map_err(unreadable)?;
    let uri = image.uri.as_deref().unwrap_or_default();
    let bytes = match image.buffer_view {
        Some(view) => gltf.view(view).map(|(bytes, _)| Some(bytes.to_vec())),
        None => embedded_bytes(uri),
    };
    match bytes.map_err(unreadable)? {
        Some(bytes) => Ok(FileStamp::embedded(&image.name.clone().unwrap_or(index.to_string()), bytes.into())),
        None => model.companion(&decoded_path(uri)).cloned(),
    }
}
