//! Names for screen readers, where a widget has no label of its own. The tests find widgets by them too.

use egui::{Response, WidgetInfo, WidgetType};

pub fn named(response: Response, name: &str) -> Response {
    response.ctx.accesskit_node_builder(response.id, |node| node.set_label(name));
    response
}

/// For something that is painted by hand, and so has no role either.
pub fn describe(response: &Response, role: WidgetType, name: &str) {
    response.widget_info(|| WidgetInfo::labeled(role, true, name));
}
