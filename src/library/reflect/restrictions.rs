//! Refuses the valid WGSL that a node cannot have, since it is one function among others in a fragment shader.

use std::path::Path;

use naga::proc::Layouter;
use naga::{Expression, Function, GlobalVariable, Handle, Span};

use crate::diagnostic::Diagnostic;
use crate::library::ports::{Editor, Port, Type};
use crate::wgsl::ir::{callees, calls};
use crate::wgsl::{Kind, Module, Node, Shader, ShaderIr, TranslationUnit, check_inlined_size};

/// Each pixel has its own copy of a variable. Drivers crash on much larger ones.
const MAX_VARIABLE_BYTES: u32 = 64 << 10;

/// The checks that need only the syntax, and so run before the code is compiled.
pub fn check_syntax(unit: &TranslationUnit) -> Result<(), Diagnostic> {
    // These declare what a pass gives to post nodes and to nodes with state.
    const WITH_BINDINGS: [&str; 3] = ["lib/image.wgsl", "lib/frame.wgsl", "lib/heights.wgsl"];
    let has_bindings = |module: &Module| WITH_BINDINGS.iter().any(|path| module.path == Path::new(path));
    for module in unit.modules() {
        let mut nodes = unit.linked_code(module).flat_map(Node::descendants);
        nodes.try_for_each(|node| {
            forbidden(unit, node, has_bindings(module)).map_or(Ok(()), |cause| Err(node.error(cause)))
        })?;
    }
    Ok(())
}

/// Why a node file cannot hold this, if it cannot.
fn forbidden(unit: &TranslationUnit, node: Node, may_have_bindings: bool) -> Option<String> {
    // `lib/textures.wgsl` declares the one sampler that all textures share.
    let is_shared_sampler = |global: Node| {
        global.tokens().collect::<String>().starts_with("@group(2)@binding(0)var")
            && global.tokens().nth_back(1) == Some("sampler")
    };
    Some(match (node.kind(), node.word(), node.address_space()) {
        (Kind::Attribute, "group", _) if may_have_bindings || node.parent().is_some_and(is_shared_sampler) => {
            return None;
        }
        (Kind::Attribute, "group" | "vertex" | "fragment" | "compute" | "task" | "mesh", _) => {
            "a node file has no bindings or entry points; take values as parameters".to_owned()
        }
        (.., Some("workgroup")) => {
            "a node shades each pixel by itself, so it has no workgroup memory; write var<private>".to_owned()
        }
        (.., Some(space)) if !matches!(space, "private" | "function") && !may_have_bindings => {
            format!("a node file has no bindings, so no {space} variable; take values as parameters")
        }
        (Kind::Variable, "override", _) if !node.tokens().any(|token| token == "=") => {
            format!("nothing sets the override {}; give it a default, or make it a parameter", node.name())
        }
        (Kind::Call, name, _)
            if needs_workgroup(name)
                && node.child(Kind::Reference).and_then(|it| unit.declaration_of(it)).is_none() =>
        {
            format!("a node shades each pixel by itself, with no workgroup, so it cannot call {name}")
        }
        _ => return None,
    })
}

fn needs_workgroup(function: &str) -> bool {
    let is_subgroup_operation =
        function.strip_prefix("subgroup").is_some_and(|rest| rest.starts_with(char::is_uppercase));
    is_subgroup_operation
        || matches!(function, "workgroupBarrier" | "storageBarrier" | "textureBarrier" | "workgroupUniformLoad")
        || matches!(function, "quadBroadcast" | "quadSwapX" | "quadSwapY" | "quadSwapDiagonal")
}

/// Terrains, grids, tracks, gradients and curves hold 32-bit floats, which not every GPU can filter.
pub fn check_sampling(shader: &Shader, function: Handle<Function>, inputs: &[Port]) -> Result<(), Diagnostic> {
    let module = &shader.ir().module;
    let is_unfiltered = |port: &Port| matches!(port.ty, Type::Terrain | Type::Table | Type::Grid);
    for (index, port) in inputs.iter().enumerate().filter(|(_, port)| is_unfiltered(port)) {
        if let Some(span) = where_sampled(module, &module.functions[function], index) {
            let library = match (port.editor, port.ty) {
                (Editor::Gradient | Editor::Curve, _) => "ramps",
                (_, Type::Grid) => "grid",
                _ => "ground",
            };
            let message = format!(
                "a {} cannot go through a sampler; read {} with textureLoad, or with lib/{library}.wgsl",
                port.type_name(),
                port.name
            );
            return Err(shader.error_at(span.to_range(), message));
        }
    }
    Ok(())
}

/// Where a function samples one of its arguments, or passes it to a function that does.
fn where_sampled(module: &naga::Module, function: &Function, argument: usize) -> Option<Span> {
    let is_argument = |handle| function.expressions[handle] == Expression::FunctionArgument(argument as u32);
    let samples =
        |expression: &Expression| matches!(*expression, Expression::ImageSample { image, .. } if is_argument(image));
    if let Some((handle, _)) = function.expressions.iter().find(|(_, expression)| samples(expression)) {
        return Some(function.expressions.get_span(handle));
    }
    calls(function).find_map(|(callee, arguments, span)| {
        let mut positions = (0..arguments.len()).filter(|&position| is_argument(arguments[position]));
        positions.any(|position| where_sampled(module, &module.functions[callee], position).is_some()).then_some(span)
    })
}

/// A simulation's step has no neighbouring pixels, and must not depend on the viewport.
pub fn check_step(shader: &Shader, function: Handle<Function>) -> Result<(), Diagnostic> {
    let module = &shader.ir().module;
    let is_camera = |global: Handle<GlobalVariable>| {
        let span = module.global_variables.get_span(global).to_range().and_then(|bytes| shader.span_at(bytes));
        span.is_some_and(|span| Path::new(span.file()).ends_with("lib/particles.wgsl"))
    };
    let root = &module.functions[function];
    let called = callees(module, [root]).into_iter().map(|callee| &module.functions[callee]);
    for function in std::iter::once(root).chain(called) {
        for (handle, expression) in function.expressions.iter() {
            let cause = match *expression {
                Expression::Derivative { .. } => "a step has no derivatives; read a cell's neighbours with grid_cell",
                Expression::GlobalVariable(global) if is_camera(global) => {
                    "only a @draw function has `camera`; to get the scene's own, wire a camera_position node in"
                }
                _ => continue,
            };
            return Err(shader.error_at(function.expressions.get_span(handle).to_range(), cause));
        }
    }
    Ok(())
}

/// The checks that need naga's IR.
pub fn check_code(shader: &Shader) -> Result<(), Diagnostic> {
    check_sizes(shader)?;
    check_pointers(shader)?;
    check_inlined_size(shader)
}

/// naga 30 accepts a pointer to a part of a variable as an argument, and then panics when it writes SPIR-V.
fn check_pointers(shader: &Shader) -> Result<(), Diagnostic> {
    let ShaderIr { module, info } = shader.ir();
    for (handle, function) in module.functions.iter() {
        let points_at_part = |argument: &&Handle<Expression>| {
            matches!(function.expressions[**argument], Expression::Access { .. } | Expression::AccessIndex { .. })
                && info[handle][**argument].ty.inner_with(&module.types).pointer_space().is_some()
        };
        if let Some(&argument) = calls(function).flat_map(|(_, arguments, _)| arguments).find(points_at_part) {
            let cause = "a function can be given a pointer only to a whole variable; \
                copy this part into a var, pass that, and copy it back";
            return Err(shader.error_at(function.expressions.get_span(argument).to_range(), cause));
        }
    }
    Ok(())
}

fn check_sizes(shader: &Shader) -> Result<(), Diagnostic> {
    let module = &shader.ir().module;
    let mut layouter = Layouter::default();
    if layouter.update(module.to_ctx()).is_err() {
        return Ok(());
    }
    let largest = module.types.iter().map(|(ty, _)| ty).max_by_key(|&ty| layouter[ty].size);
    let Some(ty) = largest.filter(|&ty| layouter[ty].size > MAX_VARIABLE_BYTES) else { return Ok(()) };

    let globals = module.global_variables.iter().filter(|(_, global)| global.ty == ty);
    let mut spans: Vec<_> = globals.map(|(global, _)| module.global_variables.get_span(global)).collect();
    let constants = module.constants.iter().filter(|(_, constant)| constant.ty == ty);
    spans.extend(constants.map(|(constant, _)| module.constants.get_span(constant)));
    for (handle, function) in module.functions.iter() {
        let locals = function.local_variables.iter().filter(|(_, local)| local.ty == ty);
        spans.extend(locals.map(|(local, _)| function.local_variables.get_span(local)));
        let types = &shader.ir().info[handle];
        let values = function.expressions.iter().filter(|(value, _)| types[*value].ty.handle() == Some(ty));
        spans.extend(values.map(|(value, _)| function.expressions.get_span(value)));
    }
    let Some(bytes) = spans.into_iter().find_map(|span| span.to_range()) else { return Ok(()) };
    let message = format!(
        "this takes {} bytes for each pixel, and the limit is {MAX_VARIABLE_BYTES}; pass a large table as a Texture",
        layouter[ty].size
    );
    Err(shader.error_at(Some(bytes), message))
}
