//! The render thread's pictures, as textures that egui can show.

use std::collections::HashMap;
use std::sync::Arc;

use eframe::egui_wgpu::RenderState;
use egui::{ColorImage, Context, Id, Painter, Rect, TextureHandle, TextureId, TextureOptions, Vec2, pos2, vec2};
use image::{DynamicImage, RgbImage, RgbaImage};

use crate::compile::{Camera, Scene};
use crate::diagnostic::Diagnostic;
use crate::evaluate::{Picture, Workers};
use crate::session::{RenderRequest, RenderResults, RenderThread};

pub struct RenderTextures {
    pub render_thread: RenderThread,
    pub results: RenderResults,
    pub main: Option<ImageTexture>,
    /// False colour, and the marks on NaN and infinite pixels.
    pub overlay: Option<ImageTexture>,
    /// By node id.
    pub previews: HashMap<String, ImageTexture>,
}

/// A picture that egui can paint. Dropping it frees egui's handle.
pub struct ImageTexture {
    picture: Picture,
    size: Vec2,
    handle: TextureSource,
}

enum TextureSource {
    Uploaded(TextureHandle),
    /// A texture of the window's own device.
    Registered(TextureId, Box<RenderState>),
}

/// Lets [`ImageTexture`] show textures of the device that `context` is drawn with.
pub fn set_render_state(context: &Context, state: RenderState) {
    context.data_mut(|data| data.insert_temp(Id::NULL, state));
}

impl RenderTextures {
    pub fn start(workers: &Workers) -> Self {
        let render_thread = RenderThread::start(workers);
        Self { render_thread, results: RenderResults::default(), main: None, overlay: None, previews: HashMap::new() }
    }

    /// Takes over whatever has been rendered since the last frame.
    pub fn refresh(&mut self, context: &Context) {
        let old_thumbnails = std::mem::replace(&mut self.results, self.render_thread.results()).thumbnails;
        if self.results.is_busy {
            context.request_repaint_after_secs(5.0);
        }
        let update = |picture: Option<&Picture>, old: Option<ImageTexture>| {
            let picture = picture?;
            old.filter(|old| old.picture.is_same(picture)).or_else(|| ImageTexture::of_picture(context, picture))
        };
        self.main = update(self.results.picture.as_ref(), self.main.take());
        self.overlay = update(self.results.overlay.as_ref(), self.overlay.take());
        if !Arc::ptr_eq(&old_thumbnails, &self.results.thumbnails) {
            let mut old = std::mem::take(&mut self.previews);
            for (id, picture) in self.results.thumbnails.iter() {
                self.previews.extend(update(Some(picture), old.remove(id)).map(|texture| (id.clone(), texture)));
            }
        }
    }

    pub fn request(&mut self, request: RenderRequest) {
        self.render_thread.request(request);
        self.results.is_busy = self.render_thread.is_busy();
    }

    pub fn problems(&self) -> impl Iterator<Item = Diagnostic> {
        let slow = "this image is taking very long. The next edit restarts rendering";
        let stuck = self.render_thread.is_stuck().then(|| Diagnostic::warning(slow));
        let results = &self.results;
        let reported =
            [&results.picture_problem, &results.thumbnail_problem, &results.scopes_problem, &results.non_finite];
        reported.into_iter().flatten().chain(&*results.terrain_warnings).cloned().chain(stuck)
    }

    /// The camera that `scene` has over the ground that was last drawn.
    pub fn scene_camera(&self, scene: &Scene) -> Camera {
        self.results.ground_view.as_ref().map_or(scene.camera, |view| scene.camera_over(&view.ground))
    }
}

impl ImageTexture {
    pub fn new(context: &Context, pixels: Arc<RgbaImage>) -> Self {
        let texture = upload(context, &pixels);
        Self { picture: Picture::Pixels(pixels), size: texture.size_vec2(), handle: TextureSource::Uploaded(texture) }
    }

    pub fn of_rgb(context: &Context, pixels: RgbImage) -> Self {
        let (picture, limit) = (DynamicImage::from(pixels), context.input(|input| input.max_texture_side) as u32);
        let picture = if picture.width() > limit { picture.thumbnail(limit, limit) } else { picture };
        Self::new(context, Arc::new(picture.into_rgba8()))
    }

    /// `None` for a texture if there is no window to show it.
    fn of_picture(context: &Context, picture: &Picture) -> Option<Self> {
        let view = match picture {
            Picture::Pixels(pixels) => return Some(Self::new(context, pixels.clone())),
            Picture::Texture(view) => view,
        };
        let state: RenderState = context.data(|data| data.get_temp(Id::NULL))?;
        let id = state.renderer.write().register_native_texture(&state.device, view, wgpu::FilterMode::Linear);
        let size = vec2(view.texture().width() as f32, view.texture().height() as f32);
        Some(Self { picture: picture.clone(), size, handle: TextureSource::Registered(id, Box::new(state)) })
    }

    /// Paints all of it, as large as fits into `room`, and returns where.
    pub fn paint_whole(&self, painter: &Painter, room: Rect, tint: egui::Color32) -> Rect {
        let rect = fitted(self.size, room);
        self.paint(painter, rect, tint);
        rect
    }

    /// Covers `rect`. A picture of another aspect ratio is cropped, never stretched.
    pub fn paint(&self, painter: &Painter, rect: Rect, tint: egui::Color32) {
        let id = match &self.handle {
            TextureSource::Uploaded(texture) => texture.id(),
            TextureSource::Registered(id, _) => *id,
        };
        let fraction = rect.size() / self.size;
        painter.image(id, rect, Rect::from_center_size(pos2(0.5, 0.5), fraction / fraction.max_elem()), tint);
    }
}

impl Drop for TextureSource {
    fn drop(&mut self) {
        if let Self::Registered(id, state) = self {
            state.renderer.write().free_texture(id);
        }
    }
}

/// The largest rectangle of this shape in the middle of `room`.
pub fn fitted(shape: Vec2, room: Rect) -> Rect {
    Rect::from_center_size(room.center(), shape * (room.size() / shape).min_elem())
}

pub fn upload(context: &Context, pixels: &RgbaImage) -> TextureHandle {
    let size = [pixels.width(), pixels.height()].map(|side| side as usize);
    context.load_texture("picture", ColorImage::from_rgba_premultiplied(size, pixels), TextureOptions::LINEAR)
}
