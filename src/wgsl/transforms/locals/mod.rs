//! Makes the functions of one node's file record their local variables, for `assets/passes/locals.wgsl`.

mod layout;
mod line_values;
mod outline;
mod values;

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use naga::{ArraySize, Handle, Module, ScalarKind, TypeInner};

pub use layout::{LocalSelector, Locals, Record, Scalar, Statement, Variable};
pub use line_values::LineValue;
pub use values::{LocalNumber, LocalValues};

use self::outline::{Assignment, Outline, Point};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::wgsl::ir::callees;
use crate::wgsl::shader::Shader;
use crate::wgsl::syntax::{Kind, Node, Patch, attempt_with_most};

/// Generated code runs this just before it calls the node, since other nodes may have called the same functions.
pub const CLEAR_RECORD: &str = "    dunelab_clear_record();\n";

/// The most scalars that are recorded of one array or struct.
const MAX_SCALARS: usize = 64;
const RESULT: &str = "dunelab_result";

/// Each scalar of a value, with the accessors that lead to it.
type Parts = Vec<(String, Scalar)>;

/// Adds the recording statements to `shader`. `function` is the name of the node's function there.
pub(super) fn record(shader: &mut Shader, function: &str) -> Result<Locals, Diagnostic> {
    let functions = functions_of_file(shader, function);
    let source = functions.first().and_then(|&own| shader.file_of(own));
    let source = source.ok_or_else(|| Diagnostic::error("it has no WGSL"))?;
    let mut outline = Outline::default();
    for &function in &functions {
        outline.add_function(function);
    }
    let variable_parts = variable_parts(shader, &outline);
    let module = &shader.ir().module;
    let in_source = |bytes: Range<usize>| {
        let span = |at: usize| shader.span_at(at..at + 1).map_or(0..0, |span| span.bytes());
        source.at(span(bytes.start).start..span(bytes.end - 1).end)
    };
    let mut slot_count = 0;
    let mut allocate = |parts: &[(String, Scalar)]| {
        let record = Record { first_slot: slot_count, scalars: parts.iter().map(|(_, scalar)| *scalar).collect() };
        slot_count = record.slots().end;
        record
    };

    let name_span = |variable: usize| {
        let (declaration, _) = outline.variables[variable];
        in_source(declaration.name_or_self().bytes())
    };
    let mut variables = Vec::new();
    for (index, (declaration, _)) in outline.variables.iter().enumerate() {
        let (name, is_parameter) = (declaration.name().to_owned(), declaration.kind() == Kind::Parameter);
        let record = allocate(&variable_parts[index]);
        variables.push(Variable { label: name.clone(), name, line: name_span(index).line(), is_parameter, record });
    }
    make_labels_unique(&mut variables, name_span);

    let assigns = |point: &&Point, variable| matches!(point, Point::Assignment(other) if other.variable == variable);
    let (mut statements, mut regions, mut patches) = (Vec::new(), Vec::new(), Vec::new());
    let mut open_return = None;
    for point in &outline.points {
        let &Assignment { variable, ref code, at } = match point {
            Point::Assignment(assignment) => assignment,
            Point::Region(bytes) => {
                let record = allocate(&[]);
                patches.push(Patch::insert(bytes.start, recording(&record, "", &[])));
                regions.push((in_source(bytes.clone()).bytes(), record));
                continue;
            }
        };
        let function = functions.iter().position(|function| function.bytes().contains(&at)).unwrap_or_default();
        let (value, parts) = match variable {
            Some(index) => (outline.variables[index].0.name(), variable_parts[index].clone()),
            None => {
                let ty = functions[function].type_name().unwrap_or_default();
                patches.push(Patch::replace(code[0].word_bytes(), format!("{{ let {RESULT}: {ty} = ")));
                open_return = Some(Patch::insert(at, format!("return {RESULT}; }}")));
                let result =
                    shader.function(functions[function].name()).and_then(|own| module.functions[own].result.as_ref());
                (RESULT, result.map(|result| parts_of(module, result.ty)).unwrap_or_default())
            }
        };
        // A variable that is set only once shares the record of that statement.
        let mut last_value = variable.map(|variable| variables[variable].record.clone());
        let is_set_once = outline.points.iter().filter(|point| assigns(point, variable)).count() == 1;
        let record = last_value.take_if(|_| is_set_once).unwrap_or_else(|| allocate(&parts));
        patches.extend(
            last_value.iter().chain([&record]).map(|record| Patch::insert(at, recording(record, value, &parts))),
        );
        patches.extend(open_return.take());

        // `x = …` does not read `x`.
        let target = code[0].children().next().filter(|_| code[0].word() == "=");
        let references = || code.iter().flat_map(|part| part.all(Kind::Reference)).filter(|&name| Some(name) != target);
        let called = |reference: Node| functions.iter().position(|&function| Some(function) == reference.declaration());
        let bytes = match code[0].parent().filter(|outer| matches!(outer.kind(), Kind::Loop | Kind::Branch)) {
            Some(outer) => outer.bytes().start..code[code.len() - 1].bytes().end,
            None => code[0].child(Kind::Name).filter(|_| code[0].kind() == Kind::Parameter).unwrap_or(code[0]).bytes(),
        };
        let reads = references().filter_map(|reference| outline.variable_of(reference)).collect();
        let calls = references().filter_map(called).collect();
        statements.push(Statement { variable, function, bytes: in_source(bytes).bytes(), record, reads, calls });
    }

    let failure = |cause: Diagnostic| Diagnostic::error(format!("cannot show its locals: {}", cause.message));
    *shader = shader.patched(patches).map_err(|cause| failure(cause).at(source.at(0..0)))?;
    Ok(Locals { source, variables, statements, regions, slot_count })
}

/// The node's function, and then each function of its file that it calls.
fn functions_of_file<'a>(shader: &'a Shader, name: &str) -> Vec<Node<'a>> {
    let module = &shader.ir().module;
    let called = callees(module, shader.function(name).map(|root| &module.functions[root]));
    let mut others: Vec<Node> =
        called.into_iter().filter_map(|callee| shader.tree.global(module.functions[callee].name.as_deref()?)).collect();
    let own = shader.tree.global(name);
    others.retain(|&other| shader.file_of(other) == own.and_then(|own| shader.file_of(own)));
    others.sort_by_key(|other| other.id);
    own.into_iter().chain(others).collect()
}

/// naga keeps no type for a `let`, so each variable is copied into a `var`. A pointer or a texture has no parts.
fn variable_parts(shader: &Shader, outline: &Outline) -> Vec<Parts> {
    let copy_name = |variable: usize| format!("dunelab_copy_{variable}");
    let with_copies = |variables: &[usize]| {
        let copy = |&variable: &usize| {
            let (declaration, visible_at) = outline.variables[variable];
            Patch::insert(visible_at, format!("var {} = {};", copy_name(variable), declaration.name()))
        };
        shader.patched(variables.iter().map(copy).collect()).ok()
    };
    let variables: Vec<usize> = (0..outline.variables.len()).collect();
    let copied = attempt_with_most(&variables, with_copies);
    let module = &copied.as_ref().unwrap_or(shader).ir().module;
    let locals = module.functions.iter().flat_map(|(_, function)| function.local_variables.iter());
    let types: HashMap<_, _> = locals.filter_map(|(_, local)| Some((local.name.as_ref()?, local.ty))).collect();
    let parts = |variable| types.get(&copy_name(variable)).map(|&ty| parts_of(module, ty)).unwrap_or_default();
    variables.into_iter().map(parts).collect()
}

fn parts_of(module: &Module, ty: Handle<naga::Type>) -> Parts {
    let scalar_parts = |scalar: naga::Scalar| {
        let scalar = match scalar.kind {
            ScalarKind::Sint => Scalar::I32,
            ScalarKind::Uint => Scalar::U32,
            ScalarKind::Bool => Scalar::Bool,
            _ => Scalar::F32,
        };
        vec![(String::new(), scalar)]
    };
    let within =
        |accessor: String, parts: Parts| parts.into_iter().map(move |(path, ty)| (format!("{accessor}{path}"), ty));
    let repeated = |count: u32, parts: Parts| -> Parts {
        (0..count).flat_map(|index| within(format!("[{index}]"), parts.clone())).take(MAX_SCALARS).collect()
    };
    match module.types[ty].inner {
        TypeInner::Scalar(scalar) => scalar_parts(scalar),
        TypeInner::Vector { size, scalar } => repeated(size as u32, scalar_parts(scalar)),
        TypeInner::Matrix { columns, rows, scalar } => {
            repeated(columns as u32, repeated(rows as u32, scalar_parts(scalar)))
        }
        TypeInner::Array { base, size: ArraySize::Constant(count), .. } => {
            repeated(count.get(), parts_of(module, base))
        }
        TypeInner::Struct { ref members, .. } => {
            let parts = members.iter().flat_map(|member| {
                within(format!(".{}", member.name.as_deref().unwrap_or_default()), parts_of(module, member.ty))
            });
            parts.take(MAX_SCALARS).collect()
        }
        _ => Vec::new(),
    }
}

/// The statements that write `value` into a record.
fn recording(record: &Record, value: &str, parts: &[(String, Scalar)]) -> String {
    let call = |(slot, first): (u32, usize)| {
        let part = |index: usize| match parts.get(index) {
            Some((path, Scalar::Bool)) => (format!("u32({value}{path})"), "0u"),
            Some((path, scalar)) => {
                (format!("bitcast<u32>({value}{path})"), if *scalar == Scalar::F32 { "~0u" } else { "0u" })
            }
            None => ("0u".to_owned(), "0u"),
        };
        let (bits, floats): (Vec<_>, Vec<_>) = (first..first + 4).map(part).unzip();
        format!("dunelab_record({slot}u, vec4u({}), vec4u({}));", bits.join(", "), floats.join(", "))
    };
    record.slots().zip((0..).step_by(4)).map(call).collect()
}

/// The first `let` or `var` of a name keeps it, and the node's own function comes first.
fn make_labels_unique(variables: &mut [Variable], span_of: impl Fn(usize) -> Span) {
    let mut order: Vec<usize> = (0..variables.len()).collect();
    order.sort_by_key(|&variable| variables[variable].is_parameter);
    let mut taken = HashSet::new();
    for variable in order {
        let span = span_of(variable);
        let label = &mut variables[variable].label;
        for suffix in [format!("@{}", span.line()), format!(":{}", span.column())] {
            if taken.contains(label) {
                *label += &suffix;
            }
        }
        taken.insert(label.clone());
    }
}
