//! Reflection: builds a node type from the signature and comments of a node file's function.

mod annotation;
mod doc_comment;
mod post;
mod ramp_table;
mod restrictions;
mod signature;
mod state;

use std::path::Path;
use std::sync::Arc;

use include_dir::File;

pub use post::DISTANCE_BINDING;

use self::doc_comment::{DocComment, Tag};
use self::signature::Signature;
use super::built_in::BUILT_IN;
use super::nodes::{Bypass, NodeCode, NodeType, PostCode, Stage, StateCode};
use super::ports::{InputAccess, Port, PortDefault, Type};
use crate::diagnostic::{Diagnostic, Severity};
use crate::source::extension_of;
use crate::wgsl::{Kind, Linker, Module, Shader, TranslationUnit, Tree, include_directive};

/// The most images that a node takes, and that one pass reads.
pub const MAX_IMAGES: usize = 8;
/// In group 0, as `shaders/lib/heights.wgsl` declares them.
const HEIGHT_BINDINGS: [u32; 3] = [4, 5, 6];

/// Validates the node file `NAME.wgsl` by itself, and describes its function `NAME`. `table` is the internal
/// `table.wgsl`.
pub fn reflect_node_type(name: &str, unit: &TranslationUnit, table: &Arc<Module>) -> Result<NodeType, Diagnostic> {
    let module = &*unit.root;
    restrictions::check_syntax(unit)?;
    let (shader, linked_name) = validate(name, unit)?;
    let (declaration, function) =
        module.tree.find(Kind::Function, name).zip(shader.function(&linked_name)).ok_or_else(|| {
            let message =
                if name.chars().all(|c| c.is_alphanumeric() || c == '_') && !name.starts_with(char::is_numeric) {
                    format!("{name}.{} must define its node as `fn {name}(...)`", extension_of(&module.path))
                } else {
                    format!("no function can be called {name:?}; give the file the name of its node's function")
                };
            Diagnostic::error(message).at(module.source.at(0..0))
        })?;
    let mut signature = Signature::read(unit, declaration)?;
    restrictions::check_sampling(&shader, function, &signature.inputs)?;
    let comment = DocComment::read(declaration);
    let mut warnings =
        [annotation::warnings(&module.tree), annotation::color_warnings(declaration, &signature.inputs)].concat();

    let state = StateCode::read(unit, declaration, &comment, &mut signature, (&shader, function))?;
    if state.is_some() {
        restrictions::check_step(&shader, function)?;
    } else if signature.inputs.iter().any(|port| port.ty == Type::Grid && port.name == "last") {
        let hint = "it has no state, so `last` is a plain input; for a simulation, write /// @state last above it";
        warnings.push(declaration.error(hint).with_severity(Severity::Warning));
    }
    let stage = stage_of(&signature, state.is_some()).map_err(|cause| declaration.error(cause))?;
    let mut post = PostCode::default();
    let bindings = shader.pass_bindings(function);
    if stage == Stage::Post {
        post = PostCode::read(unit, &comment, &mut signature.inputs, &shader, function)?;
    } else if !bindings.iter().all(|binding| HEIGHT_BINDINGS.contains(binding)) {
        return Err(declaration.error("only a post node can use lib/image.wgsl or lib/frame.wgsl; read `surface` here"));
    }
    if state.is_none() && bindings.iter().any(|binding| HEIGHT_BINDINGS.contains(binding)) {
        return Err(declaration.error("only a node with @state can read the scene's ground; take a Terrain here"));
    }
    let scopes = [
        ("@scale", stage == Stage::Post, "a post node"),
        ("@prepass", stage == Stage::Post, "a post node"),
        ("@default", state.is_some(), "a node with @state"),
        ("@terrain", stage == Stage::Terrain, "a node whose @state is a Grid"),
        ("@draw", stage == Stage::Particles, "a particle node"),
    ];
    for (name, _, owner) in scopes.into_iter().filter(|(_, applies, _)| !applies) {
        let warning = |tag: &Tag| tag.warning(format!("has an effect only on {owner}"));
        warnings.extend(comment.tag(name).map(warning));
    }
    let Signature { mut inputs, outputs, returns_struct } = signature;
    let own_inputs = state.as_ref().map_or(0..inputs.len(), |state| state.own_inputs.clone());
    for port in &mut inputs[own_inputs] {
        port.pin &= stage != Stage::Post || !port.ty.is_numeric();
        // A terrain input is optional in a shader, which samples flat ground if none is wired. A grid reads as zeros.
        if matches!(port.ty, Type::Terrain | Type::Grid) {
            port.default = PortDefault::Absent;
        }
    }
    for (name, tag) in Port::TAGS.into_iter().flat_map(|name| comment.tags(name).map(move |tag| (name, tag))) {
        let cause = Port::apply_tag(&mut inputs, name, tag.value).err();
        warnings.extend(cause.map(|cause| tag.warning(cause)));
    }
    let unit_with_table = ramp_table::with_table(unit, table).filter(|changed| validate(name, changed).is_ok());
    let fog_input = comment.tag("@fog").map(|tag| fog_input(tag, &inputs, &outputs)).transpose()?;
    let bypass = match stage {
        Stage::Terrain | Stage::Particles => Bypass::FirstOfSameType,
        // What is wired into a simulation may come from its own output.
        Stage::Surface if state.is_some() => Bypass::Zero,
        Stage::Surface | Stage::Model | Stage::Scene | Stage::Post => bypass_of(&comment, &inputs)?,
    };
    Ok(NodeType {
        name: name.to_owned(),
        stage,
        category: comment.tag("@category").map_or("Custom", |tag| tag.value).to_owned(),
        bypass,
        aliases: doc_comment::aliases(&comment, &inputs, &outputs, &mut warnings),
        doc: comment.help,
        inputs,
        outputs,
        code: Some(NodeCode { unit: unit.clone(), unit_with_table, returns_struct, post, state, fog_input, warnings }),
        group: None,
    })
}

fn stage_of(Signature { inputs, outputs, returns_struct }: &Signature, has_state: bool) -> Result<Stage, String> {
    for port in outputs {
        match port.access {
            InputAccess::Whole => return Err("a post node returns one pixel, as an Image".to_owned()),
            InputAccess::Slope => return Err("a node file cannot return a Slope".to_owned()),
            InputAccess::AtPoint if port.ty == Type::Particles && has_state => return Ok(Stage::Particles),
            InputAccess::AtPoint if port.ty == Type::Terrain && has_state => return Ok(Stage::Terrain),
            InputAccess::AtPoint if port.ty == Type::Grid && has_state => {}
            InputAccess::AtPoint if port.ty.is_texture() || port.ty == Type::Particles => {
                return Err(format!("a node file cannot return a {}", port.type_name()));
            }
            InputAccess::AtPoint => {}
        }
    }
    let image_count = |ports: &[Port]| ports.iter().filter(|port| port.ty == Type::Image).count();
    match (image_count(inputs), image_count(outputs), returns_struct) {
        (0, 0, _) => Ok(Stage::Surface),
        (1.., 1, false) if inputs.iter().any(|port| port.access == InputAccess::Slope) => {
            Err("only a surface node can take a Slope".to_owned())
        }
        (1..=MAX_IMAGES, 1, false) => Ok(Stage::Post),
        _ => Err(format!(
            "a post node takes an Image or a WholeImage, or up to {MAX_IMAGES} of them, and returns one Image"
        )),
    }
}

fn fog_input(tag: &Tag, inputs: &[Port], outputs: &[Port]) -> Result<usize, Diagnostic> {
    if inputs.iter().any(|port| port.access == InputAccess::Slope) {
        return Err(tag.error("cannot be on a node that takes a Slope"));
    }
    let input = inputs.iter().position(|port| port.name == tag.value && port.ty == Type::Color);
    let input = input.filter(|_| outputs[0].ty == Type::Color);
    input.ok_or_else(|| tag.error("names a Color input of a surface node whose first output is a Color"))
}

fn bypass_of(comment: &DocComment, inputs: &[Port]) -> Result<Bypass, Diagnostic> {
    match comment.tag("@bypass") {
        None => Ok(Bypass::FirstOfSameType),
        Some(tag) if tag.value == "0" => Ok(Bypass::Zero),
        Some(tag) => {
            let input = inputs.iter().position(|port| port.name == tag.value);
            input
                .map(Bypass::Input)
                .ok_or_else(|| tag.error(format!("names no input{}", Port::suggest(tag.value, inputs))))
        }
    }
}

/// The file as a shader, and the name that its function has there.
fn validate(name: &str, unit: &TranslationUnit) -> Result<(Shader, String), Diagnostic> {
    let mut linker = Linker::default();
    let function = linker.add(unit, name, "vec3f");
    linker.add(unit, name, "f32");
    let shader =
        Shader::validate(linker.finish()).and_then(|shader| restrictions::check_code(&shader).map(|()| shader));
    let locate = |error: Diagnostic| error.or_at(unit.root.source.at(0..0));
    Ok((shader.map_err(|error| locate(with_include_hint(error, &unit.root.path)))?, function.name))
}

/// Suggests the missing `#include` if the error is about a function or a type that a built-in `lib/` file declares.
fn with_include_hint(mut error: Diagnostic, node_file: &Path) -> Diagnostic {
    if !error.message.contains("no definition") {
        return error;
    }
    let undefined_name = error.span.as_ref().map_or("", |span| span.split_line()[1]);
    let has_it =
        |file: &&File| file.contents_utf8().is_some_and(|text| Tree::of(text).global(undefined_name).is_some());
    if let Some(file) = BUILT_IN.get_dir("lib").and_then(|folder| folder.files().find(has_it)) {
        error.message += &format!("; add {}", include_directive(node_file, file.path()));
    }
    error
}
