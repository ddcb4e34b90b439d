//! Pop-ups that open at a point, with no button to anchor them.

use egui::{Area, Context, Id, Key, Order, Rect};

pub fn popup_area(name: &str) -> Area {
    Area::new(Id::new(name)).order(Order::Foreground).fade_in(false)
}

/// Whether Escape was pressed in this frame, or a pointer button outside `popup`.
pub fn is_dismissed(context: &Context, popup: Rect) -> bool {
    context.input(|input| {
        let is_outside = input.pointer.interact_pos().is_some_and(|at| !popup.contains(at));
        input.key_pressed(Key::Escape) || (input.pointer.any_pressed() && is_outside)
    })
}
