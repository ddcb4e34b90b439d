//! Files that are dropped on the window.

use std::path::Path;

use egui::{Align2, Context, FontId, Id, LayerId, Order, Pos2, Vec2};

use super::App;
use super::editor_state::EditorState;
use crate::assets::raster::foreign_format;
use crate::diagnostic::Diagnostic;
use crate::graph::{Edit, Input};
use crate::library::{FileKind, node_name};
use crate::session::{node_files, show_terrain};
use crate::source::{FileStamp, extension_of, read_text, relative_path};
use crate::terrain::identify_height_file;
use crate::ui::widgets::theme;

impl App {
    /// A graph is opened. Any other file becomes a node.
    pub(super) fn receive_dropped_files(&mut self, context: &Context) {
        if context.input(|input| !input.raw.hovered_files.is_empty()) {
            paint_hint(context);
        }
        for (index, file) in context.input(|input| input.raw.dropped_files.clone()).iter().enumerate() {
            let path = file.path();
            let at = self.panels.graph.insert_position(context) + Vec2::splat(30.0 * index as f32);
            let result = match node_name(path) {
                Some(name) => add_node_file(&mut self.editor, &name, path, at),
                None if extension_of(path) == "json" => self.open_file(path),
                None if FileKind::Model.extensions().contains(&extension_of(path).as_str()) => {
                    self.load_model(path);
                    Ok(())
                }
                None => add_file_reader(&mut self.editor, path, at),
            };
            self.editor.report_failure(result);
            context.request_repaint();
        }
    }
}

fn paint_hint(context: &Context) {
    let painter = context.layer_painter(LayerId::new(Order::Foreground, Id::new("drop")));
    let window = context.content_rect();
    let text = "Drop a graph to open it, or a shader, image, colour table, height file or model to add a node";
    painter.rect_filled(window, 0.0, theme::CANVAS.gamma_multiply(0.85));
    painter.text(window.center(), Align2::CENTER_CENTER, text, FontId::proportional(18.0), theme::TEXT);
}

/// Adds the node that reads this kind of file. Heights become the scene's terrain.
fn add_file_reader(editor: &mut EditorState, path: &Path, at: Pos2) -> Result<(), Diagnostic> {
    let file = FileStamp::of(path.to_owned());
    let heights = identify_height_file(&file);
    let extension = extension_of(path);
    let readers = [(FileKind::Picture, "texture"), (FileKind::ColorTable, "lut")];
    let by_extension = readers.into_iter().find(|(kind, _)| kind.extensions().contains(&extension.as_str()));
    let type_name = match (&heights, by_extension) {
        (Some(_), _) => "heightmap",
        (None, Some((_, type_name))) => type_name,
        (None, None) => {
            let usual = "it is not a graph, shader, image, colour table, height file, or a glTF, FBX or OBJ model";
            let cause = foreign_format(&file).unwrap_or_else(|| usual.to_owned());
            return Err(Diagnostic::file("use", path, cause));
        }
    };
    let id = editor.add_node(type_name, Some(at));
    let relative = relative_path(editor.document.project().folder(), path);
    editor.document.edit(Edit::set(&id, "path", Some(Input::Value(relative.into()))));
    if let Some(info) = heights {
        editor.document.edit_all(show_terrain(&editor.document, &id, &info));
        editor.view.settings.camera = None;
        editor.view.node = None;
    }
    Ok(())
}

/// Copies a node file or a group into the project, unless it is there already, and adds such a node.
fn add_node_file(editor: &mut EditorState, name: &str, path: &Path, at: Pos2) -> Result<(), Diagnostic> {
    let shaders = editor.document.project().shaders();
    let nodes = shaders.join("nodes").canonicalize();
    if !nodes.is_ok_and(|nodes| path.canonicalize().is_ok_and(|path| path.starts_with(nodes))) {
        let text = read_text(path).map_err(|error| Diagnostic::file("read", path, error))?;
        node_files::add(&path.file_name().unwrap_or_default().to_string_lossy(), &text, &shaders)?;
    }
    editor.document.reload_library();
    editor.add_node(name, Some(at));
    Ok(())
}
