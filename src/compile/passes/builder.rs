//! What all passes have in common: their labels, their programs, and the bind groups of the nodes.

use std::sync::Arc;

use wgpu_types::{AddressMode, BufferUsages, FilterMode, TextureFormat, VertexAttribute, VertexFormat, VertexStepMode};

use super::request::{Options, SceneData, UsedProgram};
use crate::assets::Asset;
use crate::cache::hash_of;
use crate::compile::{BoundProgram, Driver, Plan, Program, ProgramKind, Programs, StepId};
use crate::diagnostic::Diagnostic;
use crate::library::{Editor, Scale, Type};
use crate::model::Motion;
use crate::render_graph::{
    Attachment, Binding, BindingLayout, BindingValue, BufferAccess, Content, Draw, Label, Levels, Lifetime, Parameter,
    Pass, Render, RenderGraph, Resource, ResourceId, SampleType, Size, VertexLayout, Word, Work,
};

pub const FULL_SIZE: Size = Size::Picture(Scale::FULL);
pub const HDR: TextureFormat = TextureFormat::Rgba16Float;

/// Bind group 0 of a pass, by binding.
pub type Inputs = Vec<(u32, BindingValue)>;
/// A program, and the name of its fragment entry point.
pub type Entry = (ProgramKind, &'static str);

pub struct Builder<'a> {
    pub plan: &'a Plan,
    pub options: &'a Options,
    pub programs: &'a mut Programs,
    pub graph: RenderGraph,
    pub used_programs: Vec<UsedProgram>,
    /// The scene that passes are being added for.
    pub data: Arc<SceneData>,
    /// The node id that labels get.
    pub node: Arc<str>,
    /// If false, each `contact` that a pass reads is 0.
    pub draws_contacts: bool,
}

impl Builder<'_> {
    pub fn label(&self, name: &'static str, index: u32) -> Label {
        Label { name, index, node: self.node.clone() }
    }

    pub fn label_of(&self, step: StepId, name: &'static str, index: u32) -> Label {
        Label { name, index, node: self.plan[step].id.as_str().into() }
    }

    pub fn program(&mut self, kind: ProgramKind) -> Result<Arc<BoundProgram>, Diagnostic> {
        self.programs.get(self.plan, kind, self.options.allows_draft)
    }

    /// The size of what is drawn for one tile at a time, if the picture is tiled.
    pub fn tile_size(&self) -> Size {
        if self.options.is_tiled { Size::Tile } else { FULL_SIZE }
    }

    pub fn target(&mut self, label: Label, lifetime: Lifetime, format: TextureFormat, size: Size) -> ResourceId {
        self.graph.add_resource(Resource::new(
            label,
            lifetime,
            Content::Target { format, size, levels: Levels::Count(1) },
        ))
    }

    /// A target that nothing draws into. A picture's is displayed as the plain backdrop.
    pub fn blank(&mut self, size: Size) -> ResourceId {
        self.target(self.label("blank", (size == FULL_SIZE).into()), Lifetime::Cached, HDR, size)
    }

    /// A transient buffer that a pass fills. With `clears`, it holds zeros before that.
    pub fn storage(&mut self, label: Label, bytes: usize, usage: BufferUsages, clears: bool) -> ResourceId {
        let content = Content::Storage { bytes, usage: usage | BufferUsages::STORAGE, clears };
        self.graph.add_resource(Resource::new(label, Lifetime::Transient, content))
    }

    /// `key` is a hash of the data.
    pub fn buffer(
        &mut self,
        name: &'static str,
        key: u64,
        usage: BufferUsages,
        data: impl Fn() -> Vec<u8> + Send + Sync + 'static,
    ) -> ResourceId {
        let content = Content::Buffer { usage, data: Box::new(data) };
        self.graph.add_resource(Resource::upload(self.label(name, 0), hash_of((key, usage)), content))
    }

    /// `key` is a hash of the data, and `ty` says how a shader reads it.
    pub fn texture(
        &mut self,
        name: &'static str,
        key: u64,
        ty: Type,
        data: impl Fn() -> Arc<Asset> + Send + Sync + 'static,
    ) -> ResourceId {
        self.graph.add_resource(texture(self.label(name, 0), key, ty, data))
    }

    pub fn sampler(&mut self, wrap: [AddressMode; 2]) -> BindingValue {
        self.sampler_with(wrap, FilterMode::Linear)
    }

    pub fn sampler_with(&mut self, wrap: [AddressMode; 2], magnify: FilterMode) -> BindingValue {
        let content = Content::Sampler { wrap, magnify };
        let sampler = Resource::upload(self.label("sampler", 0), hash_of((wrap, magnify)), content);
        BindingValue::Resource(self.graph.add_resource(sampler))
    }

    /// The frame, two textures and a sampler, which every pass of `lib/screen.wgsl` may expect.
    pub fn screen_inputs(&mut self, [first, second]: [ResourceId; 2]) -> Inputs {
        let sampler = self.sampler([AddressMode::ClampToEdge; 2]);
        vec![(0, frame()), (1, BindingValue::Resource(first)), (2, BindingValue::Resource(second)), (3, sampler)]
    }

    /// Adds a pass that covers `target` with one triangle.
    pub fn full_screen(
        &mut self,
        label: Label,
        entry: Entry,
        inputs: Inputs,
        target: Attachment,
    ) -> Result<(), Diagnostic> {
        self.full_screen_into(label, entry, inputs, vec![target])
    }

    pub fn full_screen_into(
        &mut self,
        label: Label,
        (kind, entry): Entry,
        inputs: Inputs,
        colors: Vec<Attachment>,
    ) -> Result<(), Diagnostic> {
        let mut draw = Draw::unindexed(Vec::new(), [3, 1]);
        let mut vertex_layouts = Vec::new();
        let bound = self.program(kind)?;
        if let Some(varyings) = bound.program.varyings.clone() {
            vertex_layouts.push(vertex_layout(
                VertexStepMode::Instance,
                0,
                &vec![VertexFormat::Uint32x4; varyings.vector_count()],
            ));
            let key = hash_of((bound.program.code_hash, bound.values.0));
            draw.vertex_buffers.push(
                self.buffer("varyings", key, BufferUsages::VERTEX, move || varyings.vertex_data(&bound.values.1)),
            );
        }
        let (entries, primitive) = (["cover_screen", entry], Default::default());
        let render = Render { entries, vertex_layouts, primitive, colors, depth: None, draws: vec![draw] };
        self.pass(label, kind, inputs, Work::Render(render))
    }

    /// Adds a pass with `inputs` in bind group 0, the values of its nodes in group 1, and their textures in group 2.
    /// Of two inputs at one binding, the later counts.
    pub fn pass(&mut self, label: Label, kind: ProgramKind, inputs: Inputs, work: Work) -> Result<(), Diagnostic> {
        let bound = self.program(kind)?;
        let program = &*bound.program;
        let mut inputs = std::collections::BTreeMap::from_iter(inputs);
        // What the shader does not read is left at zero, so that a change of it is no reason to run the pass.
        if let Some(BindingValue::Uniforms(words)) = inputs.get_mut(&0) {
            let entries = match &work {
                Work::Compute { entry, .. } => std::slice::from_ref(entry),
                Work::Render(render) => &render.entries,
            };
            let usages = entries.iter().filter_map(|entry| program.usages.get(*entry));
            let read = usages.fold(0, |read, usage| read | usage.frame_words);
            for (_, word) in words.iter_mut().enumerate().filter(|(index, _)| read >> index & 1 == 0) {
                *word = Word::Constant(0);
            }
        }
        let groups = vec![self.group(inputs), self.values_group(&bound), self.textures_group(kind, program)?];
        let pass = Pass { label, shader: self.graph.add_shader(&program.shader_code), groups, work };
        self.check_texture_count(&pass, program)?;
        self.graph.add_pass(pass);
        Ok(())
    }

    pub fn group(&self, inputs: impl IntoIterator<Item = (u32, BindingValue)>) -> Vec<Binding> {
        let bind = |(binding, value)| {
            let layout = match value {
                BindingValue::Uniforms(_) => BindingLayout::Buffer { r#type: BufferAccess::Uniform },
                BindingValue::Resource(id) | BindingValue::Level(id, _) => BindingLayout::of(&self.graph.resources[id]),
            };
            Binding { binding, layout, value }
        };
        inputs.into_iter().map(bind).collect()
    }

    fn values_group(&mut self, bound: &Arc<BoundProgram>) -> Vec<Binding> {
        let known = self.used_programs.iter().position(|used| Arc::ptr_eq(&used.bound, bound));
        let index = known.unwrap_or_else(|| {
            let (program, values) = (&bound.program, bound.clone());
            let is_storage = program.stores_values || program.values.need_storage_buffer();
            let usage = if is_storage { BufferUsages::STORAGE } else { BufferUsages::UNIFORM };
            // A slider of the web page writes to the resources of one program, so no other may share them.
            let own = |key: u64| hash_of((program.code_hash, key));
            let values = self.buffer("values", own(bound.values.0), usage, move || values.values.1.clone());
            let report_usage = BufferUsages::STORAGE | BufferUsages::COPY_SRC;
            let loop_report =
                program.loop_budget.as_ref().map(|_| self.buffer("loop report", own(0), report_usage, || vec![0; 4]));
            let table = bound
                .table
                .clone()
                .map(|(key, table)| self.texture("table", own(key), Type::Table, move || table.clone()));
            self.used_programs.push(UsedProgram { bound: bound.clone(), values, loop_report, table });
            self.used_programs.len() - 1
        });
        let UsedProgram { values, loop_report, table, .. } = self.used_programs[index];
        let resources = (0..).zip([Some(values), loop_report, table]);
        let mut group = self.group(resources.filter_map(|(binding, id)| Some((binding, BindingValue::Resource(id?)))));
        if loop_report.is_some() {
            group[1].layout = BindingLayout::Buffer { r#type: BufferAccess::Storage };
        }
        group
    }

    /// An input that has no texture gets a blank one, and so does a node that the picture does not show.
    fn textures_group(&mut self, kind: ProgramKind, program: &Program) -> Result<Vec<Binding>, Diagnostic> {
        let mut values = vec![self.sampler([AddressMode::Repeat; 2])];
        for slot in program.values.textures() {
            let (ty, editor) = (slot.ty, slot.editor);
            let resource = if let Some((step, grid)) = self.plan.find(&slot.node).zip(slot.grid) {
                self.output_texture(step, grid, kind)?
            } else if let Some((key, asset)) =
                self.data.texture(slot).map(|texture| (texture.key, texture.asset.clone()))
            {
                self.texture("input", key, ty, move || asset.clone())
            } else {
                self.texture("blank input", hash_of((ty, editor)), ty, move || Arc::new(Asset::blank(ty, editor)))
            };
            values.push(BindingValue::Resource(resource));
        }
        Ok(self.group((0..).zip(values)))
    }

    /// What the outputs of a simulation, a `contact` or a walker are read from, by a program of this kind.
    fn output_texture(&mut self, step: StepId, grid: usize, kind: ProgramKind) -> Result<ResourceId, Diagnostic> {
        if self.data.states.contains(&step) {
            return Ok(self.state(step, grid, Lifetime::Imported));
        }
        let reader = if let ProgramKind::Step(id) | ProgramKind::StepLocals(id) = kind { Some(id) } else { None };
        let contact = self.contact_grid(step, reader)?;
        Ok(contact.unwrap_or_else(|| self.motion_table(self.data.motion(step).cloned())))
    }

    /// A walker's poses, as the texture that `assets/passes/motion.wgsl` reads.
    pub fn motion_table(&mut self, motion: Option<Arc<Motion>>) -> ResourceId {
        let Some(motion) = motion else { return self.blank_grid() };
        self.texture("motion", motion.key, Type::Table, move || Arc::new(motion.texture()))
    }

    pub fn blank_grid(&mut self) -> ResourceId {
        self.texture("blank grid", 0, Type::Grid, || Arc::new(Asset::blank(Type::Grid, Editor::None)))
    }

    /// An error on the node whose texture is the first past the driver's limit.
    fn check_texture_count(&self, pass: &Pass, program: &Program) -> Result<(), Diagnostic> {
        let (Driver::Hardware { max_textures } | Driver::Software { max_textures, .. }) = self.programs.driver else {
            return Ok(());
        };
        let count = pass
            .pipeline_groups()
            .flatten()
            .filter(|entry| matches!(entry.layout, BindingLayout::Texture { .. }))
            .count();
        let slots = program.values.textures();
        let room = (max_textures + slots.len()).saturating_sub(count);
        slots.get(room).map_or(Ok(()), |slot| {
            let message = format!(
                "the nodes of one shader read {} pictures, tracks, terrains and grids, and this GPU has room for {room}; \
                 let several wires share one of those nodes",
                slots.len()
            );
            let span = self.plan.find(&slot.node).and_then(|step| self.plan[step].span.clone());
            Err(Diagnostic::error(message).at(span).on_node(&slot.node))
        })
    }
}

/// An uploaded texture. `key` is a hash of its data, and `ty` says how a shader reads it.
pub fn texture(label: Label, key: u64, ty: Type, data: impl Fn() -> Arc<Asset> + Send + Sync + 'static) -> Resource {
    let sample_type =
        if matches!(ty, Type::Texture | Type::Lut) { SampleType::Float } else { SampleType::UnfilterableFloat };
    Resource::upload(label, key, Content::Texture { sample_type, is_3d: ty == Type::Lut, data: Box::new(data) })
}

/// The camera, the sun and the time.
pub fn frame() -> BindingValue {
    BindingValue::Uniforms(Parameter::frame())
}

/// The frame with constants in place of some of its members.
pub fn frame_with(constants: &[(Parameter, u32)]) -> BindingValue {
    let mut words = Parameter::frame();
    for &(parameter, bits) in constants {
        parameter.replace(&mut words, std::iter::repeat(Word::Constant(bits)));
    }
    BindingValue::Uniforms(words)
}

/// The frame with zeros for the eye and the sun unless a node reads them, so that moving those reruns no pass.
pub fn frame_read_by(program: &Program) -> Vec<Word> {
    let mut words = Parameter::frame();
    for (parameter, members) in [(Parameter::EYE, ["view", "distance"]), (Parameter::SUN, ["light", "shadow"])] {
        if !members.into_iter().any(|member| program.reads_surface(member)) {
            parameter.replace(&mut words, std::iter::repeat(Word::Constant(0)));
        }
    }
    words
}

pub fn numbers(bits: impl IntoIterator<Item = u32>) -> BindingValue {
    BindingValue::Uniforms(bits.into_iter().map(Word::Constant).collect())
}

/// Attributes without gaps, at consecutive locations.
pub fn vertex_layout(step_mode: VertexStepMode, first_location: u32, formats: &[VertexFormat]) -> VertexLayout {
    let mut layout = VertexLayout { array_stride: 0, step_mode, attributes: Vec::new() };
    for (shader_location, &format) in (first_location..).zip(formats) {
        layout.attributes.push(VertexAttribute { format, offset: layout.array_stride, shader_location });
        layout.array_stride += format.size();
    }
    layout
}
