//! Writes the functions that post passes and prepasses call.

use super::Emitter;
use crate::compile::StepId;
use crate::compile::post::{ImageRead, PostImage};
use crate::library::{InputAccess, Port, Scale, Stage};

/// The binding in group 0 of a pass's first image. Its other images follow.
pub const FIRST_IMAGE_BINDING: u32 = 16;

const PREPASS_SIGNATURES: [&str; 3] = [
    "fn prepass_first(point: Surface) -> vec3f",
    "fn prepass_down(point: Surface, finer: texture_2d<f32>) -> vec3f",
    "fn prepass_up(point: Surface, finer: texture_2d<f32>, coarser: texture_2d<f32>, level: u32) -> vec3f",
];

impl Emitter<'_> {
    /// Declares the textures of a pass, before any call that reads one is written.
    pub fn declare_images(&mut self, images: impl IntoIterator<Item = PostImage>) {
        for (binding, image) in (FIRST_IMAGE_BINDING..).zip(images) {
            let name = self.declare_image(binding);
            self.images.insert(image, name);
        }
    }

    pub(super) fn declare_image(&mut self, binding: u32) -> String {
        let name = self.linker.names.unique("image");
        self.write(format!("@group(0) @binding({binding}) var {name}: texture_2d<f32>;\n\n"));
        name
    }

    /// `fn apply_node(point: Surface, pixel: Image)`, which runs the post nodes of one pass.
    ///
    /// It runs surface nodes only for their locals, and then returns `pixel`.
    pub fn post_function(&mut self, last: StepId, steps: Vec<StepId>) {
        let is_post = self.plan[last].node_type.stage == Stage::Post;
        let result = if is_post { self.output(last, 0, None) } else { "pixel".to_owned() };
        self.begin_function("fn apply_node(point: Surface, pixel: vec3f) -> vec3f", "apply_node", steps);
        self.write(format!("    return {result};\n}}\n\n"));
    }

    /// The three functions of `passes/prepass.wgsl`. Those that the node does not have give black.
    pub fn prepass_functions(&mut self, id: StepId) {
        let step = &self.plan[id];
        let Some(code) = &step.node_type.code else { return };
        let functions = code.post.prepass.as_ref().map_or(&[][..], |prepass| &prepass.functions);
        let mut arguments = std::collections::HashMap::new();
        for (index, signature) in PREPASS_SIGNATURES.into_iter().enumerate() {
            let call = functions.get(index).map_or("vec3f(0.0)".to_owned(), |(name, parameters)| {
                let function = self.link(id, name);
                let own = &["finer", "coarser", "level"][..[0, 1, 3][index]];
                let argument = |parameter: &Port| match step.node_type.input(&parameter.name) {
                    Some(input) if !own.contains(&parameter.name.as_str()) => {
                        let whole = self.whole_image(id, input);
                        arguments
                            .entry(input)
                            .or_insert_with(|| whole.unwrap_or_else(|| self.argument(step, input)))
                            .clone()
                    }
                    _ => parameter.name.clone(),
                };
                format!("{function}({})", parameters.iter().map(argument).collect::<Vec<_>>().join(", "))
            });
            self.write(format!("{signature} {{\n    surface = point;\n"));
            self.functions.push((Some(id), format!("    return {call};\n")));
            self.write("}\n\n");
        }
    }

    /// The expression that an image input of a post node receives.
    pub(super) fn image_argument(&mut self, reader: StepId, input: usize) -> String {
        let plan = self.plan;
        let image = match plan.image_read(reader, input) {
            Some(ImageRead::Fused(source)) => return self.output(source, 0, None),
            Some(ImageRead::Texture(image)) => image,
            None => return "vec3f()".to_owned(),
        };
        let Some(texture) = self.images.get(&image) else { return "pixel".to_owned() };
        let scale = match image {
            PostImage::Stored(source) | PostImage::WithMips(source) => plan[source].scale(),
            PostImage::Prepass(_) => Scale::halved(1),
        };
        match plan[reader].node_type.inputs[input].access {
            InputAccess::Whole => texture.clone(),
            _ if scale == plan[reader].scale() => format!("load_pixel({texture}, point.screen)"),
            _ => format!("resample_pixel({texture}, point.screen)"),
        }
    }

    /// The texture that an input is bound to, if it is an image.
    fn whole_image(&self, reader: StepId, input: usize) -> Option<String> {
        match self.plan.image_read(reader, input)? {
            ImageRead::Texture(image) => self.images.get(&image).cloned(),
            ImageRead::Fused(_) => None,
        }
    }
}
