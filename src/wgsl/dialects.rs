//! Names code that was pasted from another language or tool, and says what to write here.

use super::syntax::lexer::{self, TokenKind};
use crate::diagnostic::Diagnostic;

#[rustfmt::skip]
const GLSL_TYPES: [&str; 17] = [
    "void", "float", "int", "uint", "vec2", "vec3", "vec4", "ivec2", "ivec3", "ivec4", "uvec2", "uvec3", "uvec4",
    "mat2", "mat3", "mat4", "sampler2D",
];
#[rustfmt::skip]
const HLSL_TYPES: [&str; 12] = [
    "float2", "float3", "float4", "half", "half2", "half3", "half4", "fixed3", "fixed4", "float3x3", "float4x4",
    "Texture2D",
];
const DECLARATIONS: &str =
    "in WGSL, write `fn name(x: f32) -> vec3f` for a function, and `let` or `var` for a variable";

/// Names that WGSL lacks, the language that has them, and what to write.
const FOREIGN_NAMES: [(&str, &str, &str); 17] = [
    ("mod", "GLSL", "x - y * floor(x / y)"),
    ("float", "GLSL", "f32"),
    ("int", "GLSL", "i32"),
    ("mat2", "GLSL", "mat2x2f"),
    ("mat3", "GLSL", "mat3x3f"),
    ("inversesqrt", "GLSL", "inverseSqrt"),
    ("dFdx", "GLSL", "surface.footprint"),
    ("dFdy", "GLSL", "surface.footprint"),
    ("texture2D", "GLSL", "sample_picture, from lib/textures.wgsl"),
    ("gl_FragCoord", "GLSL", "surface.screen"),
    ("iTime", "Shadertoy's GLSL", "surface.time"),
    ("iResolution", "Shadertoy's GLSL", "surface.screen, which runs from 0 to 1"),
    ("lerp", "HLSL", "mix"),
    ("frac", "HLSL", "fract"),
    ("float2", "HLSL", "vec2f"),
    ("float3", "HLSL", "vec3f"),
    ("float4", "HLSL", "vec4f"),
];

/// Whether a line that starts with `#` only names a library for Bevy, and so can be ignored.
pub fn is_import_path(directive: &str) -> bool {
    keyword(directive) == "define_import_path"
}

/// The error for a `#` line of Bevy's or GLSL's preprocessor.
pub fn explain_directive(directive: &str) -> Option<&'static str> {
    Some(match keyword(directive) {
        "import" => {
            "#import belongs to Bevy's shader preprocessor. Here, write WESL's `import PACKAGE::FILE::NAME;` or #include \"FILE\" \
            for plain functions, and read the position, normal, view and time from `surface`"
        }
        "" if directive.starts_with("#{") => {
            "#{NAME} belongs to Bevy's shader preprocessor; write the value, or a `const`"
        }
        "define" | "undef" => "WGSL has no preprocessor; write `const NAME = VALUE;`, or a function",
        "if" | "ifdef" | "ifndef" | "elif" | "else" | "endif" => {
            "WGSL has no preprocessor, as Bevy and GLSL do. Keep one branch, write WESL's @if(FLAG), or use `if` \
            with a `bool` input. A file is included only once, so it needs no guard"
        }
        "version" | "extension" => "this is GLSL, and a node file is WGSL; translate it, starting with `fn NAME(...)`",
        "pragma" => "WGSL has no preprocessor; remove this line. A file is included only once",
        _ => return None,
    })
}

fn keyword(directive: &str) -> &str {
    directive[1..].trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or_default()
}

/// Whether a line starts at `offset` with one of the markers that version control puts around a conflict.
pub fn is_merge_marker(text: &str, offset: usize) -> bool {
    let (before, line) = text.split_at(offset);
    (before.is_empty() || before.ends_with(['\n', '\r']))
        && ["<<<<<<<", "=======", ">>>>>>> ", "||||||| "].iter().any(|marker| line.starts_with(marker))
}

/// Adds to a compiler's error, if its line is in another language.
pub fn with_language_hint(mut error: Diagnostic) -> Diagnostic {
    let Some(span) = &error.span else { return error };
    let parts = span.split_line();
    let line = parts.concat();
    let tokens: Vec<_> = lexer::tokens(&line).filter(|token| token.kind != TokenKind::Comment).collect();
    let words: Vec<&str> = tokens.iter().map(|token| &line[token.bytes.clone()]).collect();
    let declares_with = |types: &[&str]| {
        (1..words.len()).any(|name| types.contains(&words[name - 1]) && tokens[name].kind == TokenKind::Word)
    };
    let foreign_name = FOREIGN_NAMES.into_iter().find(|(name, ..)| *name == parts[1]);
    if declares_with(&HLSL_TYPES) {
        error.message = format!("this looks like HLSL; {DECLARATIONS}");
    } else if declares_with(&GLSL_TYPES) || matches!(words[..], ["precision" | "uniform" | "varying" | "layout", ..]) {
        error.message = format!("this looks like GLSL; {DECLARATIONS}");
    } else if words.contains(&"?") {
        error.message = "WGSL has no `? :`, as GLSL does; write select(if_false, if_true, condition)".to_owned();
    } else if let Some((name, language, replacement)) = foreign_name {
        error.message += &format!("; {name} is {language}, so write {replacement}");
    }
    error
}
