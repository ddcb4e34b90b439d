//! Godot's shading language, written from naga's IR.
//!
//! The language has no variables outside functions, so a `var<private>` becomes a parameter of each function that
//! uses it. So does a uniform of group 0, since no uniform can be a struct.
//! It has no implicit conversions, no separate samplers, and only square matrices.

mod engine_uniforms;
mod expressions;
mod math;
mod names;
mod statements;
mod types;

use std::collections::HashMap;

use naga::valid::{FunctionInfo, GlobalUse};
use naga::{AddressSpace, Expression, Function, GlobalVariable, Handle, Module, Span, Statement, TypeInner};

pub use names::GodotNames;

use self::engine_uniforms::is_set_by_engine;
use self::types::TypeWriter;
use crate::diagnostic::Diagnostic;
use crate::wgsl::ir::{callees, calls};
use crate::wgsl::{Shader, ShaderIr};

/// How the shader's inputs are read. Their uniforms are declared by the caller.
pub struct UniformNames {
    /// An expression for each member of the buffer of values.
    pub values: Vec<String>,
    /// A name for each texture, from binding 1 on.
    pub textures: Vec<String>,
}

/// What the language cannot express, and where it is.
struct Unsupported {
    what: String,
    span: Span,
}

type WriteResult<T = String> = Result<T, Unsupported>;

fn unsupported<T>(what: impl Into<String>) -> WriteResult<T> {
    Err(Unsupported { what: what.into(), span: Span::UNDEFINED })
}

impl Unsupported {
    /// The innermost place is kept.
    fn or_at(self, span: Span) -> Self {
        Self { span: if self.span.is_defined() { self.span } else { span }, ..self }
    }
}

/// The functions `entries`, which keep their names and must not call one another, with all that they need.
/// `names` holds every name that the caller declares.
pub fn write(
    shader: &Shader,
    entries: &[&str],
    uniforms: &UniformNames,
    mut names: GodotNames,
) -> Result<String, Diagnostic> {
    let ShaderIr { module, info } = shader.ir();
    let entries: Vec<Handle<Function>> = entries.iter().filter_map(|name| shader.function(name)).collect();
    let mut functions = callees(module, entries.iter().map(|&entry| &module.functions[entry]));
    functions.extend(&entries);
    // naga keeps each function after those that it calls, as Godot needs.
    functions.sort();
    let given = module.global_variables.iter().filter(|(_, global)| is_set_by_engine(global));
    names.reserve(given.filter_map(|(_, global)| global.name.as_deref()));
    let mut named = |name: &Option<String>| names.unique(name.as_deref().unwrap_or_default());
    let function_names = functions.iter().map(|&handle| (handle, named(&module.functions[handle].name))).collect();
    let privates = module.global_variables.iter().filter(|(_, global)| is_passed(global));
    let local_name =
        |global: &GlobalVariable| if is_set_by_engine(global) { Some("given".to_owned()) } else { global.name.clone() };
    let private_names = privates.map(|(handle, global)| (handle, named(&local_name(global)))).collect();
    let types = TypeWriter::new(module, &mut names);
    let scope = ModuleScope { ir: shader.ir(), uniforms, types, function_names, private_names };

    let mut bodies = scope.declare_engine_uniforms(&entries).map_err(|cause| refusal(shader, entries[0], cause))?;
    for handle in functions {
        let writer = FunctionWriter::new(&scope, &module.functions[handle], &info[handle], names.clone());
        bodies += &writer.write(handle, entries.contains(&handle)).map_err(|cause| refusal(shader, handle, cause))?;
    }
    Ok(scope.types.used_structs() + &bodies)
}

/// Whether a variable becomes a parameter of the functions that use it.
fn is_passed(global: &GlobalVariable) -> bool {
    global.space == AddressSpace::Private || global.space == AddressSpace::Uniform && is_set_by_engine(global)
}

/// Names the first node that reaches `function`.
fn refusal(shader: &Shader, function: Handle<Function>, Unsupported { what, span }: Unsupported) -> Diagnostic {
    let module = &shader.ir().module;
    let error =
        shader.error_at(span.to_range(), format!("Godot's shading language has no {what}; write it another way"));
    let reaches = |callee| callee == function || callees(module, [&module.functions[callee]]).contains(&function);
    let mut calls =
        module.functions.iter().flat_map(|(_, caller)| calls(caller)).filter(|(callee, ..)| reaches(*callee));
    match calls.find_map(|(.., span)| shader.error_at(span.to_range(), String::new()).node) {
        Some(node) => error.on_node(&node),
        None => error,
    }
}

/// What all functions share.
struct ModuleScope<'a> {
    ir: &'a ShaderIr,
    uniforms: &'a UniformNames,
    types: TypeWriter<'a>,
    function_names: HashMap<Handle<Function>, String>,
    private_names: HashMap<Handle<GlobalVariable>, String>,
}

impl ModuleScope<'_> {
    /// The private variables that a function uses, itself or through others.
    fn privates_of(&self, function: Handle<Function>) -> impl Iterator<Item = Handle<GlobalVariable>> {
        let globals = self.ir.module.global_variables.iter().map(|(global, _)| global);
        globals.filter(move |global| {
            self.private_names.contains_key(global) && !self.ir.info[function][*global].is_empty()
        })
    }
}

struct FunctionWriter<'a> {
    scope: &'a ModuleScope<'a>,
    module: &'a Module,
    function: &'a Function,
    info: &'a FunctionInfo,
    /// No local may have the name of another, or of anything outside the function.
    names: GodotNames,
    arguments: Vec<String>,
    locals: Vec<String>,
    /// The expressions whose values are in variables.
    stored: HashMap<Handle<Expression>, String>,
    text: String,
    depth: usize,
}

impl<'a> FunctionWriter<'a> {
    fn new(scope: &'a ModuleScope, function: &'a Function, info: &'a FunctionInfo, mut names: GodotNames) -> Self {
        let mut named = |name: &Option<String>| names.unique(name.as_deref().unwrap_or("value"));
        let arguments = function.arguments.iter().map(|argument| named(&argument.name)).collect();
        let locals = function.local_variables.iter().map(|(_, local)| named(&local.name)).collect();
        let module = &scope.ir.module;
        let (stored, text) = Default::default();
        Self { scope, module, function, info, names, arguments, locals, stored, text, depth: 1 }
    }

    /// An entry declares the private variables, and any other function is passed them.
    fn write(mut self, handle: Handle<Function>, is_entry: bool) -> WriteResult {
        let ModuleScope { types, private_names, function_names, .. } = self.scope;
        let mut parameters = Vec::new();
        for (argument, name) in self.function.arguments.iter().zip(&self.arguments) {
            match self.module.types[argument.ty].inner {
                TypeInner::Sampler { .. } => {}
                TypeInner::Pointer { base, .. } => parameters.push(format!("inout {} {name}", types.name(base)?)),
                _ => parameters.push(format!("{} {name}", types.name(argument.ty)?)),
            }
        }
        for private in self.scope.privates_of(handle) {
            let global @ &GlobalVariable { ty, init, .. } = &self.module.global_variables[private];
            let declaration = format!("{} {}", types.name(ty)?, private_names[&private]);
            if is_entry {
                let value = match init {
                    _ if is_set_by_engine(global) => self.scope.read_engine_uniform(global)?,
                    Some(init) => types.constant(init)?,
                    None => types.zero(ty)?,
                };
                self.line(format!("{declaration} = {value};"));
            } else {
                parameters.push(if self.writes(private) { format!("inout {declaration}") } else { declaration });
            }
        }
        for (handle, local) in self.function.local_variables.iter() {
            let located = |cause: Unsupported| cause.or_at(self.function.local_variables.get_span(handle));
            let ty = types.name(local.ty).map_err(located)?;
            let value = local.init.map_or_else(|| types.zero(local.ty), |init| self.expression(init))?;
            self.line(format!("{ty} {} = {value};", self.locals[handle.index()]));
        }
        self.block(&self.function.body, None)?;
        let result = self.function.result.as_ref().map(|result| result.ty);
        if let Some(ty) = result.filter(|_| !matches!(self.function.body.last(), Some(Statement::Return { .. }))) {
            // Godot does not see that every branch has returned.
            self.line(format!("return {};", types.zero(ty)?));
        }
        let result = result.map_or(Ok("void".to_owned()), |ty| types.name(ty))?;
        Ok(format!("{result} {}({}) {{\n{}}}\n\n", function_names[&handle], parameters.join(", "), self.text))
    }

    fn writes(&self, global: Handle<GlobalVariable>) -> bool {
        self.info[global].contains(GlobalUse::WRITE)
    }

    fn type_of(&self, expression: Handle<Expression>) -> &'a TypeInner {
        self.info[expression].ty.inner_with(&self.module.types)
    }

    fn line(&mut self, text: impl AsRef<str>) {
        self.text.extend([&"\t".repeat(self.depth), text.as_ref(), "\n"]);
    }

    /// Declares a variable with the value `text`, which has the type of `expression`.
    fn declare(&mut self, expression: Handle<Expression>, text: &str) -> WriteResult {
        let ty = self.scope.types.name_of_inner(self.type_of(expression))?;
        let name = self.names.unique(self.function.named_expressions.get(&expression).map_or("t", String::as_str));
        self.line(format!("{ty} {name} = {text};"));
        Ok(name)
    }
}
