//! Files that are dropped on the window.

use std::path::Path;

use egui::{Align2, Context, FontId, Id, LayerId, Order, Pos2};

use super::desk::Desk;
use super::theme;
use crate::diagnostic::Diagnostic;
use crate::graph::Input;
use crate::lab::node_files;
use crate::library::{Type, node_name};
use crate::source::{extension_of, read_text, relative_path};

/// A graph is opened. Any other file becomes a node, at `spot` on the canvas.
pub fn receive(context: &Context, desk: &mut Desk, spot: impl Fn() -> Pos2) {
    let (is_hovering, dropped) =
        context.input(|input| (!input.raw.hovered_files.is_empty(), input.raw.dropped_files.clone()));
    if is_hovering {
        let (brush, window) =
            (context.layer_painter(LayerId::new(Order::Foreground, Id::new("drop"))), context.content_rect());
        let words = "Drop a graph to open it, or a shader, picture, colour table or height file to add a node";
        brush.rect_filled(window, 0.0, theme::CANVAS.gamma_multiply(0.85));
        brush.text(window.center(), Align2::CENTER_CENTER, words, FontId::proportional(18.0), theme::TEXT);
    }
    for (index, file) in dropped.iter().enumerate() {
        if let Err(problem) = take(desk, file.path(), spot() + egui::Vec2::splat(30.0 * index as f32)) {
            desk.report(Err(problem));
        }
    }
}

fn take(desk: &mut Desk, path: &Path, spot: Pos2) -> Result<(), Diagnostic> {
    if let Some(name) = node_name(path) {
        return take_node_file(desk, &name, path, spot);
    }
    let extension = extension_of(path);
    if extension == "json" {
        desk.open_file(path);
        return Ok(());
    }
    let readers = [(Type::Texture, "texture"), (Type::Lut, "lut"), (Type::Heights, "heightmap")];
    let Some((_, kind)) = readers.into_iter().find(|(ty, _)| ty.extensions().contains(&extension.as_str())) else {
        return Err(Diagnostic::file("use", path, "it is not a graph, shader, picture, colour table or height file"));
    };
    let (id, written) = (desk.add(kind, spot), relative_path(desk.document.project().folder(), path));
    desk.set(&id, "path", Some(Input::Value(written.into())));
    Ok(())
}

/// Copies a node file or a group into the project, unless it lies there.
fn take_node_file(desk: &mut Desk, name: &str, path: &Path, spot: Pos2) -> Result<(), Diagnostic> {
    let (file_name, shaders) =
        (path.file_name().unwrap_or_default().to_string_lossy(), desk.document.project().shaders());
    let nodes = shaders.join("nodes").canonicalize();
    if !nodes.is_ok_and(|nodes| path.canonicalize().is_ok_and(|path| path.starts_with(nodes))) {
        node_files::add(
            &file_name,
            &read_text(path).map_err(|error| Diagnostic::file("read", path, error))?,
            &shaders,
        )?;
    }
    desk.document.reload_library();
    desk.add(name, spot);
    Ok(())
}
