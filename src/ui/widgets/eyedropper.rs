//! Takes a colour from a screenshot of the window, at the next click.

use std::sync::Arc;

use egui::{
    Area, ColorImage, Context, CursorIcon, Event, Id, Key, Order, Sense, Stroke, UserData, ViewportCommand, WidgetType,
    vec2,
};

use super::{describe, theme};

#[derive(Clone, Default)]
struct Eyedropper {
    /// The last egui pass in which the swatch that started the eyedropper was shown.
    pass: u64,
    is_requested: bool,
    screenshot: Option<Arc<ColorImage>>,
}

pub fn start(context: &Context, owner: Id) {
    let pass = context.cumulative_pass_nr();
    context.data_mut(|data| data.insert_temp(owner, Eyedropper { pass, ..Eyedropper::default() }));
    context.request_repaint();
}

/// Call it in every frame. It does nothing unless `owner` has started the eyedropper.
pub fn pick(context: &Context, owner: Id) -> Option<[u8; 3]> {
    let mut state: Eyedropper = context.data_mut(|data| data.remove_temp(owner))?;
    let pass = context.cumulative_pass_nr();
    if pass > state.pass + 1 || context.input(|input| input.key_pressed(Key::Escape)) {
        return None;
    }
    // A pass after the start, the picker no longer covers anything.
    if pass > std::mem::replace(&mut state.pass, pass) && !std::mem::replace(&mut state.is_requested, true) {
        context.send_viewport_cmd(ViewportCommand::Screenshot(UserData::default()));
    }
    let arrived = |event: &Event| if let Event::Screenshot { image, .. } = event { Some(image.clone()) } else { None };
    state.screenshot = state.screenshot.or_else(|| context.input(|input| input.events.iter().find_map(arrived)));
    if state.screenshot.is_none() {
        context.request_repaint();
    }

    let window = context.content_rect();
    let area = Area::new(Id::new("eyedropper")).order(Order::Tooltip).fixed_pos(window.min).fade_in(false);
    let shown = area.show(context, |ui| {
        let response = ui.allocate_rect(window, Sense::CLICK).on_hover_cursor(CursorIcon::Crosshair);
        describe(&response, WidgetType::Other, "Click a colour");
        let color = response.hover_pos().zip(state.screenshot.as_ref()).and_then(|(pointer, screenshot)| {
            let pixel = pointer * context.pixels_per_point();
            let column = (pixel.x as usize).min(screenshot.width() - 1);
            let color = *screenshot.pixels.get(pixel.y as usize * screenshot.width() + column)?;
            ui.painter().circle(pointer + vec2(22.0, 22.0), 14.0, color, Stroke::new(2.0, theme::TEXT));
            Some([color.r(), color.g(), color.b()])
        });
        response.clicked().then_some(color)
    });
    if shown.inner.is_none() {
        context.data_mut(|data| data.insert_temp(owner, state));
    }
    shown.inner.flatten()
}
