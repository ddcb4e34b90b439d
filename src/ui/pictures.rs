//! The painter's pictures, as textures that egui can show.

use std::collections::HashMap;
use std::sync::Arc;

use egui::{ColorImage, Context, Painter as Brush, Rect, TextureHandle, TextureOptions, pos2};
use image::RgbaImage;

use crate::diagnostic::Diagnostic;
use crate::lab::{Gallery, Order, Painter, Shelf, Wake};

pub struct Pictures {
    painter: Painter,
    pub gallery: Gallery,
    pub main: Option<Picture>,
    /// By node id.
    pub previews: HashMap<String, Picture>,
}

pub struct Picture {
    pixels: Arc<RgbaImage>,
    texture: TextureHandle,
}

impl Pictures {
    pub fn start(wake: Wake) -> Self {
        Self {
            painter: Painter::start(wake, Shelf::of_user().filter(|_| !cfg!(test))),
            gallery: Gallery::default(),
            main: None,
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
        self.gallery.picture_problem.iter().chain(&self.gallery.thumbnail_problem).cloned().chain(stuck)
    }
}

impl Picture {
    fn new(context: &Context, pixels: &Arc<RgbaImage>, old: Option<Self>) -> Self {
        old.filter(|old| Arc::ptr_eq(&old.pixels, pixels)).unwrap_or_else(|| {
            let size = [pixels.width(), pixels.height()].map(|side| side as usize);
            let image = ColorImage::from_rgba_premultiplied(size, pixels);
            Self { pixels: pixels.clone(), texture: context.load_texture("picture", image, TextureOptions::LINEAR) }
        })
    }

    /// Covers `rect`. A picture of another shape is cropped, never stretched.
    pub fn paint(&self, brush: &Brush, rect: Rect, tint: egui::Color32) {
        let share = rect.size() / self.texture.size_vec2();
        brush.image(self.texture.id(), rect, Rect::from_center_size(pos2(0.5, 0.5), share / share.max_elem()), tint);
    }
}
