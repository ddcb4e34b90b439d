//! The render thread's pictures, as textures that egui can show.

use std::collections::HashMap;
use std::sync::Arc;

use egui::{ColorImage, Context, Painter, Rect, TextureHandle, TextureOptions, pos2};
use image::RgbaImage;

use crate::diagnostic::Diagnostic;
use crate::evaluate::Workers;
use crate::session::{RenderRequest, RenderResults, RenderThread};

pub struct RenderTextures {
    render_thread: RenderThread,
    pub results: RenderResults,
    pub main: Option<ImageTexture>,
    /// False colour, and the marks on NaN and infinite pixels.
    pub overlay: Option<ImageTexture>,
    /// By node id.
    pub previews: HashMap<String, ImageTexture>,
}

pub struct ImageTexture {
    pixels: Arc<RgbaImage>,
    texture: TextureHandle,
}

impl RenderTextures {
    pub fn start(workers: &Workers) -> Self {
        Self {
            render_thread: RenderThread::start(workers),
            results: RenderResults::default(),
            main: None,
            overlay: None,
            previews: HashMap::new(),
        }
    }

    /// Uploads whatever has been rendered since the last frame.
    pub fn refresh(&mut self, context: &Context) {
        self.results = self.render_thread.results();
        if self.results.is_busy {
            context.request_repaint_after_secs(5.0);
        }
        self.main = self.results.picture.as_ref().map(|pixels| ImageTexture::new(context, pixels, self.main.take()));
        let overlay = self.results.scope_results.overlay.as_ref();
        self.overlay = overlay.map(|pixels| ImageTexture::new(context, pixels, self.overlay.take()));
        let mut old = std::mem::take(&mut self.previews);
        let thumbnails = self.results.thumbnails.iter();
        self.previews
            .extend(thumbnails.map(|(id, pixels)| (id.clone(), ImageTexture::new(context, pixels, old.remove(id)))));
    }

    pub fn request(&mut self, request: RenderRequest) {
        self.render_thread.request(request);
        self.results.is_busy = self.render_thread.is_busy();
    }

    pub fn problems(&self) -> impl Iterator<Item = Diagnostic> {
        let stuck = self.render_thread.is_stuck().then(|| {
            Diagnostic::warning(
                "this picture is taking very long; a shader may loop without end. The next edit restarts rendering",
            )
        });
        let RenderResults { picture_problem, thumbnail_problem, scope_results, .. } = &self.results;
        picture_problem.iter().chain(thumbnail_problem).chain(&scope_results.fault).cloned().chain(stuck)
    }
}

impl ImageTexture {
    pub fn new(context: &Context, pixels: &Arc<RgbaImage>, old: Option<Self>) -> Self {
        old.filter(|old| Arc::ptr_eq(&old.pixels, pixels))
            .unwrap_or_else(|| Self { pixels: pixels.clone(), texture: upload(context, pixels) })
    }

    /// Covers `rect`. A picture of another aspect ratio is cropped, never stretched.
    pub fn paint(&self, painter: &Painter, rect: Rect, tint: egui::Color32) {
        let fraction = rect.size() / self.texture.size_vec2();
        painter.image(
            self.texture.id(),
            rect,
            Rect::from_center_size(pos2(0.5, 0.5), fraction / fraction.max_elem()),
            tint,
        );
    }
}

pub fn upload(context: &Context, pixels: &RgbaImage) -> TextureHandle {
    let size = [pixels.width(), pixels.height()].map(|side| side as usize);
    context.load_texture("picture", ColorImage::from_rgba_premultiplied(size, pixels), TextureOptions::LINEAR)
}
