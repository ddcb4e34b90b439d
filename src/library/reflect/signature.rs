//! Reads the parameters and the result of a function as ports.

use std::ops::Range;
use std::path::Path;

use super::annotation;
use super::doc_comment::doc_lines;
use crate::diagnostic::Diagnostic;
use crate::library::ports::{Editor, InputAccess, Port, PortDefault, Type};
use crate::source::line_start;
use crate::wgsl::{Kind, MODEL_MEMBERS, Node, TranslationUnit};

const PORT_TYPES: &str = "f32, i32, u32, bool, vec2f, vec3f, vec4f, Color, Direction, Any, Image, WholeImage, \
    Terrain, Texture, Lut, Track, Gradient, Curve, Slope or Grid";

pub struct Signature {
    pub inputs: Vec<Port>,
    pub outputs: Vec<Port>,
    pub returns_struct: bool,
}

impl Signature {
    pub fn read(unit: &TranslationUnit, function: Node) -> Result<Self, Diagnostic> {
        let surface = unit.includes.iter().find_map(|prelude| prelude.tree.find(Kind::Struct, "Surface"));
        let mut surface_fields =
            surface.map_or(Ok(Vec::new()), |surface| read_ports(unit, surface, Kind::Member, &[]))?;
        surface_fields.extend(MODEL_MEMBERS.iter().filter_map(|(name, ty)| port_of_type(unit, name, ty)));
        let inputs = read_ports(unit, function, Kind::Parameter, &surface_fields)?;
        function.child(Kind::Type).ok_or_else(|| function.error("a node must return a value"))?;
        let (returned, declared) = type_of(unit, function);
        let takes_particle = inputs.iter().any(|port| port.ty == Type::Particles);
        let returned_struct =
            declared.filter(|it| it.kind() == Kind::Struct && !(takes_particle && returned == "Particle"));
        let outputs = match returned_struct {
            Some(declared) => read_ports(unit, declared, Kind::Member, &[])?,
            None => vec![read_port(unit, "out", function)?],
        };
        let outputs = outputs.into_iter().map(|port| port.with_default(PortDefault::Absent)).collect();
        Ok(Self { inputs, outputs, returns_struct: returned_struct.is_some() })
    }
}

/// Checks the parameters of a further function of a node's file, which gets them by name from those `offered`.
pub fn check_by_name(parameters: &[Port], offered: &[Port], role: &str) -> Result<(), String> {
    for Port { name, ty, access, .. } in parameters {
        let Some(given) = offered.iter().find(|port| port.name == *name) else {
            return Err(format!(
                "{role} gets its parameters by name, and has no {name:?}; it has {}",
                Port::list(offered)
            ));
        };
        if given.ty == Type::Image && *access != InputAccess::Whole {
            return Err(format!("{name} must be a WholeImage here"));
        } else if given.ty.width() != ty.width()
            || (given.ty.is_integer() || ty.is_integer()) && given.ty.wgsl() != ty.wgsl()
        {
            return Err(format!("{name} must be a {} here", given.ty.wgsl()));
        }
    }
    Ok(())
}

/// The parameters of a function, or the members of a struct.
fn read_ports(
    unit: &TranslationUnit,
    owner: Node,
    kind: Kind,
    surface_fields: &[Port],
) -> Result<Vec<Port>, Diagnostic> {
    let tree = owner.tree();
    let mut declarations = owner.children_of(kind).peekable();
    let mut ports = Vec::new();
    while let Some(declaration) = declarations.next() {
        let help: Vec<&str> = doc_lines(tree, declaration.bytes().start).into_iter().map(|(_, line)| line).collect();
        let mut port = Port { help: help.join(" "), ..read_port(unit, declaration.name(), declaration)? };
        if let Some(bytes) = trailing_comment(declaration, declarations.peek().copied()) {
            annotation::apply(tree.text()[bytes.clone()].trim_start_matches('/'), &mut port, surface_fields)
                .map_err(|cause| Diagnostic::error(cause).at(tree.source.at(bytes)))?;
        }
        ports.push(port);
    }
    Ok(ports)
}

/// A port of the type that a parameter or a member has, or that a function returns.
fn read_port(unit: &TranslationUnit, name: &str, declaration: Node) -> Result<Port, Diagnostic> {
    let (type_name, _) = type_of(unit, declaration);
    port_of_type(unit, name, &type_name).ok_or_else(|| {
        declaration
            .child(Kind::Type)
            .unwrap_or(declaration)
            .error(format!("a wire cannot carry {type_name}; use {PORT_TYPES}"))
    })
}

/// A user's own type called `WholeImage`, `Gradient`, `Curve`, `Grid`, `Slope` or `Particle` keeps its meaning.
fn port_of_type(unit: &TranslationUnit, name: &str, type_name: &str) -> Option<Port> {
    let is_texture = || alias_target(unit, type_name).is_some_and(|target| target == "texture_2d<f32>");
    let is_from = |file| unit.find(Kind::Struct, type_name).is_some_and(|(module, _)| module.path == Path::new(file));
    let edited_with = |editor| Some(Port::edited_with(name, editor, ""));
    match type_name {
        "WholeImage" if is_texture() => Some(Port { access: InputAccess::Whole, ..Port::new(name, Type::Image, "") }),
        "Slope" if is_from("lib/slope.wgsl") => {
            Some(Port { access: InputAccess::Slope, ..Port::new(name, Type::Number, "") })
        }
        "Particle" if is_from("lib/particles.wgsl") => Some(Port::new(name, Type::Particles, "")),
        "Grid" if is_texture() => Some(Port::new(name, Type::Grid, "")),
        "Gradient" if is_texture() => edited_with(Editor::Gradient),
        "Curve" if is_texture() => edited_with(Editor::Curve),
        "Track" => edited_with(Editor::Track),
        _ => Some(Port::new(name, Type::from_wgsl(type_name)?, "")),
    }
}

/// The name of a declaration's type, with imports and aliases followed, and that type's own declaration. naga has
/// already rejected alias cycles.
fn type_of<'a>(unit: &'a TranslationUnit, mut declaration: Node<'a>) -> (String, Option<Node<'a>>) {
    loop {
        let written = declaration.child(Kind::Type).and_then(|ty| ty.child(Kind::Reference));
        let Some((module, ty)) = written.and_then(|reference| unit.declaration_of(reference)) else {
            return (declaration.type_name().unwrap_or_default(), None);
        };
        // A library's own `Color` is not the prelude's.
        let name = match unit.is_imported(module) {
            true => format!("{}::{}", module.path.file_stem().unwrap_or_default().display(), ty.name()),
            false => ty.name().to_owned(),
        };
        if ty.kind() != Kind::Alias || port_of_type(unit, "", &name).is_some() {
            return (name, Some(ty));
        }
        declaration = ty;
    }
}

fn alias_target(unit: &TranslationUnit, name: &str) -> Option<String> {
    unit.find(Kind::Alias, name)?.1.type_name()
}

/// The `//` comment that follows a port on the same line, unless the `next` port comes before it.
fn trailing_comment(port: Node, next: Option<Node>) -> Option<Range<usize>> {
    let comment = port.tree().line_comments().find(|comment| comment.start >= port.bytes().end)?;
    let is_on_same_line = line_start(port.tree().text(), comment.start) <= port.bytes().end;
    (is_on_same_line && next.is_none_or(|next| next.bytes().start > comment.start)).then_some(comment)
}
