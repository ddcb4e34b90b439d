//! Names for screen readers, where a widget has no label of its own. The tests find widgets by them too.

use egui::{Id, Rect, Response, Sense, Ui, WidgetInfo, WidgetType};

pub fn named(response: Response, name: &str) -> Response {
    response.ctx.accesskit_node_builder(response.id, |node| node.set_label(name));
    response
}

/// Gives a name and a role to a widget that the caller paints.
pub fn describe(response: &Response, role: WidgetType, name: &str) {
    response.widget_info(|| WidgetInfo::labeled(role, true, name));
}

/// An area that the caller paints, and that no standard role fits: a handle or a mark.
pub fn painted_widget(ui: &Ui, rect: Rect, id: Id, sense: Sense, name: &str) -> Response {
    let response = ui.interact(rect, id, sense);
    describe(&response, WidgetType::Other, name);
    response
}
