//! Reflection: builds a node type from the signature and comments of a node file's function.

use std::ops::Range;
use std::path::Path;

use include_dir::File;

use super::folder::include_directive;
use super::lexer::TokenKind;
use super::module::{Module, TranslationUnit};
use super::node_type::{Bypass, NodeCode};
use super::{BUILT_IN, Linker, NodeType, Port, PortDefault, Shader, Stage, Type, annotation, restrictions};
use crate::diagnostic::Diagnostic;
use crate::source::Source;

const PORT_TYPES: &str =
    "f32, i32, u32, bool, vec2f, vec3f, vec4f, Color, Direction, Any, Image, Terrain, Texture, Lut or Track";

/// Validates the node file `NAME.wgsl` by itself, and describes its function `NAME`.
pub fn reflect_node_type(name: &str, unit: &TranslationUnit) -> Result<NodeType, Diagnostic> {
    let module = &*unit.root;
    let (shader, linked_name) = validate(name, unit)?;
    let function = module.find("fn", name).ok_or_else(|| {
        let message = if name.chars().all(|c| c.is_alphanumeric() || c == '_') && !name.starts_with(char::is_numeric) {
            format!("{name}.wgsl must define its node as `fn {name}(...)`")
        } else {
            format!("no function can be called {name:?}; give the file the name of its node's function")
        };
        Diagnostic::error(message).at(module.source.at(0..0))
    })?;
    let surface_fields =
        match unit.includes.iter().find_map(|prelude| Some((prelude, prelude.find("struct", "Surface")?))) {
            Some((prelude, name)) => read_ports(unit, prelude, name + 1, &[])?.0,
            None => Vec::new(),
        };
    let (mut inputs, close) = read_ports(unit, module, function + 1, &surface_fields)?;
    let (outputs, returns_struct) = read_outputs(unit, function, close)?;

    restrictions::check_sampling(&shader, &linked_name, &inputs)?;
    if let Some(port) = outputs.iter().find(|port| port.ty.is_texture()) {
        return Err(module.error(function, format!("a node file cannot return a {}", port.ty)));
    }
    // A terrain input is optional in a shader, which samples flat ground if none is wired.
    for port in inputs.iter_mut().filter(|port| port.ty == Type::Terrain) {
        port.default = PortDefault::Absent;
    }
    let image_count = |ports: &[Port]| ports.iter().filter(|port| port.ty == Type::Image).count();
    let stage = match (image_count(&inputs), image_count(&outputs), returns_struct) {
        (0, 0, _) => Stage::Surface,
        (1, 1, false) => Stage::Post,
        _ => return Err(module.error(function, "a post node takes one Image and returns one Image")),
    };
    if stage == Stage::Post {
        for port in &mut inputs {
            port.pin &= !port.ty.is_numeric();
        }
    }
    let warnings = [annotation::warnings(module), annotation::color_warnings(module, function, &inputs)].concat();
    let mut node_type = NodeType {
        name: name.to_owned(),
        stage,
        category: "Custom".to_owned(),
        doc: String::new(),
        inputs,
        outputs,
        bypass: Bypass::FirstOfSameType,
        code: Some(NodeCode { unit: unit.clone(), returns_struct, warnings }),
        group: None,
    };
    read_doc_comment(&mut node_type, module, function)?;
    Ok(node_type)
}

/// The file as a shader, and the name that its function has there.
fn validate(name: &str, unit: &TranslationUnit) -> Result<(Shader, String), Diagnostic> {
    restrictions::check_tokens(unit)?;
    let mut linker = Linker::default();
    let function = linker.add(unit, name, Type::Vector3);
    linker.add(unit, name, Type::Number);
    match linker.finish().and_then(|shader| restrictions::check_code(&shader).map(|()| shader)) {
        Ok(shader) => Ok((shader, function.name)),
        Err(error) if error.span.is_none() => Err(error.at(unit.root.source.at(0..0))),
        Err(error) => Err(with_include_hint(error, &unit.root.path)),
    }
}

/// Suggests the missing `#include` if the error is about a function that a built-in `lib/` file declares.
fn with_include_hint(mut error: Diagnostic, node_file: &Path) -> Diagnostic {
    if !error.message.contains("no definition") {
        return error;
    }
    let undefined_name = error.span.as_ref().map_or("", |span| span.split_line()[1]);
    let declares = |file: &&File| file.contents_utf8().is_some_and(|text| declares_function(text, undefined_name));
    if let Some(file) = BUILT_IN.get_dir("lib").and_then(|folder| folder.files().find(declares)) {
        error.message += &format!("; add {}", include_directive(node_file, file.path()));
    }
    error
}

fn declares_function(text: &str, name: &str) -> bool {
    Module::parse(Source::new("", text), Path::new("")).is_ok_and(|module| module.find("fn", name).is_some())
}

/// The outputs of the function whose parameter list ends at the token `close`, and whether it returns a struct.
fn read_outputs(unit: &TranslationUnit, function: usize, close: usize) -> Result<(Vec<Port>, bool), Diagnostic> {
    let module = &*unit.root;
    if module.text(close + 1) != "-" {
        return Err(module.error(function, "a node must return a value"));
    }
    let start = close + 3;
    let type_name = resolve_aliases(unit, join_tokens(module, start..end_of_type(module, start)));
    let (ports, returns_struct) = match unit.find("struct", &type_name) {
        Some((declared_in, name)) => (read_ports(unit, declared_in, name + 1, &[])?.0, true),
        None => (vec![Port::new("out", port_type(module, start, &type_name)?, "")], false),
    };
    Ok((ports.into_iter().map(|port| port.with_default(PortDefault::Absent)).collect(), returns_struct))
}

/// The parameters or struct members after the bracket token `open`, and the index of the closing bracket.
fn read_ports(
    unit: &TranslationUnit,
    module: &Module,
    open: usize,
    surface_fields: &[Port],
) -> Result<(Vec<Port>, usize), Diagnostic> {
    let mut ports = Vec::new();
    let mut next = open + 1;
    while !matches!(module.text(next), ")" | "}" | "") {
        let name = (next..module.tokens.len()).find(|&token| module.text(token + 1) == ":").unwrap_or(next);
        let end = end_of_type(module, name + 2);
        let ty = port_type(module, name + 2, &resolve_aliases(unit, join_tokens(module, name + 2..end)))?;
        let help: Vec<&str> = doc_lines(module, next).into_iter().map(|(_, line)| line).collect();
        let mut port = Port::new(module.text(name), ty, &help.join(" "));
        next = end + usize::from(module.text(end) == ",");
        if let Some(bytes) = trailing_comment(module, end - 1, next) {
            let comment = module.source.text[bytes.clone()].trim_start_matches('/');
            annotation::apply(comment, &mut port, surface_fields)
                .map_err(|cause| Diagnostic::error(cause).at(module.source.at(bytes)))?;
        }
        ports.push(port);
    }
    Ok((ports, next))
}

/// The token after the type that begins at `start`.
fn end_of_type(module: &Module, start: usize) -> usize {
    let mut depth = 0;
    let end = (start..module.tokens.len()).find(|&token| {
        let text = module.text(token);
        depth += i32::from(text == "<") - i32::from(text == ">");
        depth == 0 && matches!(text, "," | ")" | "{" | "}" | ";")
    });
    end.unwrap_or(module.tokens.len())
}

fn join_tokens(module: &Module, tokens: Range<usize>) -> String {
    tokens.map(|token| module.text(token)).collect()
}

/// Follows aliases to the underlying type. naga has already rejected alias cycles, so the loop terminates.
fn resolve_aliases(unit: &TranslationUnit, mut type_name: String) -> String {
    while let Some((module, name)) = unit.find("alias", &type_name).filter(|_| Type::from_wgsl(&type_name).is_none()) {
        type_name = join_tokens(module, name + 2..end_of_type(module, name + 2));
    }
    type_name
}

fn port_type(module: &Module, token: usize, type_name: &str) -> Result<Type, Diagnostic> {
    Type::from_wgsl(type_name)
        .ok_or_else(|| module.error(token, format!("a wire cannot carry {type_name}; use {PORT_TYPES}")))
}

/// The `//` comment that follows a port on the same line. `last` is the port's last token. If another port starts at
/// the token `next`, before the comment, then the comment belongs to that port.
fn trailing_comment(module: &Module, last: usize, next: usize) -> Option<Range<usize>> {
    let port_end = module.tokens[last].bytes.end;
    let comment = module.line_comments.get(module.line_comments.partition_point(|comment| comment.start < port_end))?;
    let is_on_same_line = module.line_start(comment.start) <= port_end;
    let is_after_next_port =
        module.tokens.get(next).is_some_and(|next| next.kind == TokenKind::Word && next.bytes.start < comment.start);
    (is_on_same_line && !is_after_next_port).then(|| comment.clone())
}

/// The text of the `///` lines directly above `token`, each with the offset of its line.
fn doc_lines(module: &Module, token: usize) -> Vec<(usize, &str)> {
    let text = &module.source.text;
    // The start of the token, and then of each doc comment line in turn, going up.
    let mut below = module.tokens[token].bytes.start;
    let above = &module.line_comments[..module.line_comments.partition_point(|comment| comment.start < below)];
    let mut lines = Vec::new();
    for comment in above.iter().rev() {
        let Some(content) = text[comment.clone()].strip_prefix("///") else { break };
        let line_start = module.line_start(comment.start);
        let is_alone_on_line = text[line_start..comment.start].trim().is_empty();
        let gap = &text[comment.end..below];
        let is_directly_above = gap.trim().is_empty() && gap.matches('\n').count() == 1;
        if !is_alone_on_line || !is_directly_above {
            break;
        }
        if !annotation::is_decoration(content) {
            lines.push((line_start, content.trim()));
        }
        below = line_start;
    }
    lines.reverse();
    lines
}

/// Reads the function's doc comment: the help, `@category NAME` and `@bypass INPUT`.
fn read_doc_comment(node_type: &mut NodeType, module: &Module, function: usize) -> Result<(), Diagnostic> {
    let mut lines = Vec::new();
    let above_attributes = doc_lines(module, module.attributes_start(function - 1));
    let comment = if above_attributes.is_empty() { doc_lines(module, function - 1) } else { above_attributes };
    for (offset, line) in comment {
        match line.split_once(' ').map(|(tag, value)| (tag, value.trim())) {
            Some(("@category", category)) => category.clone_into(&mut node_type.category),
            Some(("@bypass", "0")) => node_type.bypass = Bypass::Zero,
            Some(("@bypass", name)) => {
                node_type.bypass = Bypass::Input(node_type.input(name).ok_or_else(|| {
                    let suggestion = Port::suggest(name, &node_type.inputs);
                    Diagnostic::error(format!("@bypass names no input{suggestion}"))
                        .at(module.source.at(offset..offset))
                })?);
            }
            _ => lines.push(line),
        }
    }
    let paragraphs: Vec<String> = lines.split(|line| line.is_empty()).map(|lines| lines.join(" ")).collect();
    node_type.doc = paragraphs.join("\n\n").trim().to_owned();
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::declares_function;

    #[test]
    fn comments_do_not_change_which_functions_a_file_declares() {
        assert!(!declares_function("/*\nfn old() {}\n*/\nfn new() {}", "old"));
        assert!(declares_function("/* a */ fn /* b */ new() {}", "new"));
    }
}
