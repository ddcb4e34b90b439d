//! The painter's pictures, as textures that egui can show.

use std::collections::HashMap;
use std::sync::Arc;

use egui::{ColorImage, Context, Painter as Brush, Rect, TextureHandle, TextureOptions, pos2};
use image::RgbaImage;

use crate::diagnostic::Diagnostic;
use crate::lab::{Gallery, Order, Painter, Terrains, Wake};

pub struct Pictures {
    painter: Painter,
    pub gallery: Gallery,
    pub main: Option<Picture>,
    /// False colour, and the marks on spoilt pixels.
    pub overlay: Option<Picture>,
    /// By node id.
    pub previews: HashMap<String, Picture>,
}

pub struct Picture {
    pixels: Arc<RgbaImage>,
    texture: TextureHandle,
}

impl Pictures {
    pub fn start(wake: Wake, terrains: Arc<Terrains>) -> Self {
        Self {
            painter: Painter::start(wake, terrains),
            gallery: Gallery::default(),
            main: None,
            overlay: None,
            previews: HashMap::new(),
        }
    }

    /// Uploads whatever has been painted since the last frame.
    pub fn refresh(&mut self, context: &Context) {
        self.gallery = self.painter.gallery();
        if self.gallery.is_busy {
            context.request_repaint_after_secs(5.0);
        }
        self.main = self.gallery.picture.as_ref().map(|pixels| Picture::new(context, pixels, self.main.take()));
        let overlay = self.gallery.findings.overlay.as_ref();
        self.overlay = overlay.map(|pixels| Picture::new(context, pixels, self.overlay.take()));
        let mut old = std::mem::take(&mut self.previews);
        let thumbnails = self.gallery.thumbnails.iter();
        self.previews
            .extend(thumbnails.map(|(id, pixels)| (id.clone(), Picture::new(context, pixels, old.remove(id)))));
    }

    pub fn order(&mut self, order: Order) {
        self.painter.order(order);
        self.gallery.is_busy = self.painter.is_busy();
    }

    pub fn problems(&self) -> impl Iterator<Item = Diagnostic> {
        let stuck = self.painter.is_stuck().then(|| {
            Diagnostic::warning(
                "this picture is taking very long; a shader may loop without end. The next edit starts afresh",
            )
        });
        let Gallery { picture_problem, thumbnail_problem, findings, .. } = &self.gallery;
        picture_problem.iter().chain(thumbnail_problem).chain(&findings.fault).cloned().chain(stuck)
    }
}

impl Picture {
    pub fn new(context: &Context, pixels: &Arc<RgbaImage>, old: Option<Self>) -> Self {
        old.filter(|old| Arc::ptr_eq(&old.pixels, pixels))
            .unwrap_or_else(|| Self { pixels: pixels.clone(), texture: upload(context, pixels) })
    }

    /// Covers `rect`. A picture of another shape is cropped, never stretched.
    pub fn paint(&self, brush: &Brush, rect: Rect, tint: egui::Color32) {
        let share = rect.size() / self.texture.size_vec2();
        brush.image(self.texture.id(), rect, Rect::from_center_size(pos2(0.5, 0.5), share / share.max_elem()), tint);
    }
}

pub fn upload(context: &Context, pixels: &RgbaImage) -> TextureHandle {
    let size = [pixels.width(), pixels.height()].map(|side| side as usize);
    context.load_texture("picture", ColorImage::from_rgba_premultiplied(size, pixels), TextureOptions::LINEAR)
}
