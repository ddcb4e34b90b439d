//! Validated WGSL, and the source map that traces an error in linked text back to its file.

use std::ops::Range;
use std::sync::Arc;

use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{Function, Handle};

use super::dialects::with_language_hint;
use super::naga_errors::describe_error;
use super::patch::Patch;
use crate::diagnostic::Diagnostic;
use crate::source::{Source, Span};

/// What every WebGPU device can do. naga's default lacks `pack2x16float` and its like.
pub const CAPABILITIES: Capabilities = Capabilities::MULTISAMPLED_SHADING
    .union(Capabilities::CUBE_ARRAY_TEXTURES)
    .union(Capabilities::SHADER_FLOAT16_IN_FLOAT32);

/// Valid WGSL. Nothing else is handed to the GPU or exported.
#[derive(Clone, Debug)]
pub struct Shader {
    text: Arc<str>,
    ir: Arc<ShaderIr>,
    map: Arc<SourceMap>,
}

/// A shader as naga parsed and validated it.
#[derive(Debug)]
pub struct ShaderIr {
    pub module: naga::Module,
    pub info: ModuleInfo,
}

/// Where a range of linked text came from.
#[derive(Clone, Debug)]
pub enum TextOrigin {
    /// Copied verbatim from a file, starting at this offset.
    Copied(Arc<Source>, usize),
    /// Substituted for this span of a file.
    Replaced(Span),
    /// Generated for the node of this id.
    Node(String, Option<Span>),
    Generated,
}

/// The origins of a linked text, each with the offset at which it starts.
#[derive(Debug, Default)]
pub struct SourceMap(Vec<(usize, TextOrigin)>);

impl SourceMap {
    pub fn push(&mut self, start: usize, origin: TextOrigin) {
        self.0.push((start, origin));
    }

    /// Follows the insertion of this many bytes before all of the text.
    pub fn shift(&mut self, bytes: usize) {
        for (start, _) in &mut self.0 {
            *start += bytes;
        }
    }

    /// Adds the origins of `bytes` of the text that `other` maps, which have been copied to `start`.
    fn push_copy(&mut self, start: usize, other: &Self, bytes: Range<usize>) {
        let first = other.0.partition_point(|(at, _)| *at < bytes.start);
        if let Some((at, origin)) = other.0[..first].last() {
            let rest = match origin {
                TextOrigin::Copied(source, offset) => TextOrigin::Copied(source.clone(), offset + bytes.start - at),
                _ => TextOrigin::Generated,
            };
            self.push(start, rest);
        }
        for (at, origin) in other.0[first..].iter().take_while(|(at, _)| *at < bytes.end) {
            self.push(start + at - bytes.start, origin.clone());
        }
    }

    fn error_at(&self, bytes: Option<Range<usize>>, message: String) -> Diagnostic {
        let error = Diagnostic::error(message);
        let Some(bytes) = bytes else { return error };
        match self.0[..self.0.partition_point(|(start, _)| *start <= bytes.start)].last() {
            Some((start, TextOrigin::Copied(source, offset))) => {
                error.at(source.at(bytes.start - start + offset..bytes.end - start + offset))
            }
            Some((_, TextOrigin::Replaced(span))) => error.at(span.clone()),
            Some((_, TextOrigin::Node(id, span))) => error.at(span.clone()).on_node(id),
            Some((_, TextOrigin::Generated)) | None => error,
        }
    }
}

impl Shader {
    pub(super) fn validate(text: String, map: SourceMap) -> Result<Self, Diagnostic> {
        let result = std::panic::catch_unwind(|| parse_and_validate(&text))
            .unwrap_or_else(|_| Err((None, "the WGSL compiler, naga, failed on this code".to_owned())));
        match result {
            Ok(ir) => Ok(Self { text: text.into(), ir: Arc::new(ir), map: Arc::new(map) }),
            Err((bytes, message)) => Err(with_language_hint(map.error_at(bytes, message))),
        }
    }

    /// The shader with `patches`, which must not overlap. Their text counts as generated.
    pub fn patched(&self, mut patches: Vec<Patch>) -> Result<Self, Diagnostic> {
        patches.sort_by_key(|patch| patch.bytes.start);
        let mut map = SourceMap::default();
        let mut length = 0;
        let mut copied = 0;
        for patch in &patches {
            map.push_copy(length, &self.map, copied..patch.bytes.start);
            length += patch.bytes.start - copied;
            map.push(length, TextOrigin::Generated);
            length += patch.text.len();
            copied = patch.bytes.end;
        }
        map.push_copy(length, &self.map, copied..self.text.len());
        Self::validate(Patch::apply_all(&self.text, patches), map)
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn ir(&self) -> &ShaderIr {
        &self.ir
    }

    pub fn function(&self, name: &str) -> Option<Handle<Function>> {
        let mut functions = self.ir.module.functions.iter();
        functions.find(|(_, function)| function.name.as_deref() == Some(name)).map(|(handle, _)| handle)
    }

    /// The bindings of group 0 that a function uses, itself or through others.
    pub fn pass_bindings(&self, function: Handle<Function>) -> Vec<u32> {
        let used =
            self.ir.module.global_variables.iter().filter(|(global, _)| !self.ir.info[function][*global].is_empty());
        used.filter_map(|(_, global)| global.binding)
            .filter(|place| place.group == 0)
            .map(|place| place.binding)
            .collect()
    }

    /// Where the statements that call each node start in the text, with the node's id.
    pub fn node_calls(&self) -> impl Iterator<Item = (usize, &str)> {
        self.map.0.iter().filter_map(|(start, origin)| match origin {
            TextOrigin::Node(id, _) => Some((*start, id.as_str())),
            _ => None,
        })
    }

    /// The place in a file that `bytes` of the linked text came from.
    pub fn span_at(&self, bytes: Range<usize>) -> Option<Span> {
        self.error_at(Some(bytes), String::new()).span
    }

    /// An error located at the source that `bytes` of the linked text came from.
    pub fn error_at(&self, bytes: Option<Range<usize>>, message: String) -> Diagnostic {
        self.map.error_at(bytes, message)
    }
}

/// Parses and validates WGSL with naga. An error has the narrowest byte range that naga reports, and a message.
fn parse_and_validate(text: &str) -> Result<ShaderIr, (Option<Range<usize>>, String)> {
    let module = naga::front::wgsl::parse_str(text).map_err(|error| {
        let label = error.labels().next();
        let mut parts = vec![error.message().to_owned()];
        let details = label.map(|(_, label)| label.to_owned()).into_iter().chain(error.notes().map(str::to_owned));
        parts.extend(details.filter(|detail| !error.message().contains(detail.as_str())));
        (label.and_then(|(span, _)| span.to_range()), parts.join("; "))
    })?;
    let info = Validator::new(ValidationFlags::all(), CAPABILITIES)
        .validate(&module)
        .map_err(|error| describe_error(&module, &error))?;
    Ok(ShaderIr { module, info })
}
