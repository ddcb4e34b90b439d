//! Turns the textures of tracks, gradients and curves into one array, for engines that cannot be given such textures.

use std::sync::Arc;

use crate::assets::{Asset, Texels};
use crate::diagnostic::Diagnostic;
use crate::export::texture_uses::{TextureUses, redirect_load};
use crate::wgsl::{Kind, Patch, Shader};

/// The array's name. It is a private variable, whose declaration the writer of a language replaces.
pub const TABLE: &str = "dunelab_table";

/// Returns the shader and the rows of its array. In that shader, each of `textures` is its first row and its length.
pub fn with_tables_as_array(
    shader: &Shader,
    textures: &[(&str, Arc<Asset>)],
) -> Result<(Shader, Vec<[f32; 4]>), Diagnostic> {
    let uses = TextureUses::of(&shader.tree, textures.iter().map(|(name, _)| *name));
    let mut rows: Vec<[f32; 4]> = Vec::new();
    let mut patches = Vec::new();
    for declaration in uses.declarations {
        let own = textures.iter().find(|(name, _)| shader.tree.global(name) == Some(declaration));
        if let Some((name, Asset { texels: Texels::Vectors(texels), .. })) = own.map(|(name, asset)| (name, &**asset)) {
            patches.push(Patch::replace(
                declaration.bytes(),
                format!("const {name} = vec2u({}, {});", rows.len(), texels.len()),
            ));
            rows.extend(texels);
        } else {
            patches.extend(declaration.child(Kind::Type).map(|ty| Patch::replace(ty.bytes(), "vec2u")));
        }
    }
    for call in uses.calls {
        match (call[0].word(), &call[..]) {
            ("textureLoad", &[name, _, texel, level]) => {
                patches.extend(redirect_load([name, texel, level], "dunelab_table_texel", ["vec2u", "u32"]));
            }
            (_, &[name, texture, ..]) => {
                patches.extend(
                    name.parent()
                        .map(|whole| Patch::replace(whole.bytes(), format!("vec2u({}.y, 1u)", texture.text()))),
                );
            }
            _ => {}
        }
    }
    let reader = format!(
        "var<private> {TABLE}: array<vec4f, {}>;\n\
         fn dunelab_table_texel(table: vec2u, texel: vec2u, level: u32) -> vec4f {{ return {TABLE}[table.x + min(texel.x, table.y - 1u)]; }}\n",
        rows.len()
    );
    patches.extend((!rows.is_empty()).then(|| Patch::insert(shader.text().len(), reader)));
    Ok((shader.patched(patches)?, rows))
}
