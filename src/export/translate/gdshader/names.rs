//! Identifiers that Godot accepts.

use std::collections::HashSet;

use crate::export::text::identifier;

/// Godot's keywords, types and hints.
const KEYWORDS: &str = "\
    true false void bool int uint float if else for while do switch case default break continue return discard \
    uniform group_uniforms instance global varying const struct in out inout flat smooth lowp mediump highp \
    render_mode shader_type stencil_mode source_color color_conversion_disabled instance_index samplerCube \
    samplerCubeArray samplerExternalOES mat2 mat3 mat4 vec2 vec3 vec4 bvec2 bvec3 bvec4 ivec2 ivec3 ivec4 uvec2 \
    uvec3 uvec4 sampler2D isampler2D usampler2D sampler3D isampler3D usampler3D sampler2DArray isampler2DArray \
    usampler2DArray hint_range hint_enum hint_normal hint_default_white hint_default_black hint_default_transparent \
    hint_anisotropy hint_roughness_r hint_roughness_g hint_roughness_b hint_roughness_a hint_roughness_normal \
    hint_roughness_gray hint_screen_texture hint_depth_texture hint_normal_roughness_texture filter_nearest \
    filter_linear filter_nearest_mipmap filter_linear_mipmap filter_nearest_mipmap_anisotropic \
    filter_linear_mipmap_anisotropic repeat_enable repeat_disable";
const FUNCTIONS: &str = "\
    length vertex fragment light sky fog start process radians degrees sin cos tan asin acos atan sinh cosh tanh \
    asinh acosh atanh pow exp log exp2 log2 sqrt inversesqrt abs sign floor trunc round roundEven ceil fract mod \
    modf min max clamp mix step smoothstep isnan isinf distance dot cross normalize reflect refract faceforward \
    matrixCompMult outerProduct transpose determinant inverse lessThan lessThanEqual greaterThan greaterThanEqual \
    equal notEqual any all not texture textureSize textureProj textureLod textureProjLod textureGrad textureProjGrad \
    textureGather textureQueryLod textureQueryLevels texelFetch dFdx dFdxCoarse dFdxFine dFdy dFdyCoarse dFdyFine \
    fwidth fwidthCoarse fwidthFine fma ldexp frexp floatBitsToInt floatBitsToUint intBitsToFloat uintBitsToFloat \
    packHalf2x16 packUnorm2x16 packSnorm2x16 packUnorm4x8 packSnorm4x8 unpackHalf2x16 unpackUnorm2x16 \
    unpackSnorm2x16 unpackUnorm4x8 unpackSnorm4x8 bitfieldExtract bitfieldInsert bitfieldReverse bitCount findLSB \
    findMSB umulExtended imulExtended uaddCarry usubBorrow";

/// The identifiers in use in one scope.
#[derive(Clone)]
pub struct GodotNames(HashSet<String>);

impl Default for GodotNames {
    fn default() -> Self {
        Self(KEYWORDS.split(' ').chain(FUNCTIONS.split(' ')).map(str::to_owned).collect())
    }
}

impl GodotNames {
    /// A group of uniforms may have the name of a function.
    pub fn of_groups() -> Self {
        Self(KEYWORDS.split(' ').map(str::to_owned).collect())
    }

    pub fn reserve<'a>(&mut self, names: impl IntoIterator<Item = &'a str>) {
        self.0.extend(names.into_iter().map(str::to_owned));
    }

    /// Reserves and returns an unused identifier based on `label`, which may be any text.
    pub fn unique(&mut self, label: &str) -> String {
        let mut stem = identifier(label);
        // Godot's built-in variables and macros are all in capitals.
        if !stem.contains(|letter: char| letter.is_ascii_lowercase()) {
            stem.make_ascii_lowercase();
        }
        let numbered = (2..).map(|number| format!("{stem}_{number}"));
        let mut candidates = [stem.clone()].into_iter().chain(numbered);
        candidates.find(|name| self.0.insert(name.clone())).unwrap_or_default()
    }
}
