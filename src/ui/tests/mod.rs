//! The editor, driven by label and pointer as a user would.

mod animation;
mod card_values;
mod code_tools;
mod debugger;
mod drawn_inputs;
mod files;
mod graph_editing;
mod graph_panel;
mod lost_work;
mod models;
mod panels;
mod shared_gpu;
mod source_panel;
mod typing;
mod variants;
mod viewport;
mod window;

use egui::{Event, Modifiers, PointerButton, Pos2, Rect, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use serde_json::{Value as Json, json};

use super::app::{App, UserConfig};
use super::state::set_render_state;
use crate::gpu::Gpu;
use crate::graph::Graph;
use crate::session::Project;
use crate::testing::{TempDir, graph_text, poll_until, wire};

struct User {
    window: Harness<'static, App>,
    folder: TempDir,
    waits_for_tasks: bool,
}

fn nodes() -> Json {
    json!({
        "ground": { "type": "heightfield", "inputs": { "resolution": 16 } },
        "red": { "type": "color", "inputs": { "value": "#FF0000" } },
        "blue": { "type": "color", "inputs": { "value": "#0000FF" } },
        "rim": { "type": "rim" },
        "scene": { "type": "scene", "inputs": { "terrain": wire("ground"), "surface": wire("red") } },
    })
}

/// The text of a graph whose only node is the scene `lone`.
fn lone_scene() -> String {
    graph_text(json!({ "lone": { "type": "scene" } }), "lone")
}

impl User {
    fn new() -> Self {
        Self::opening(&graph_text(nodes(), "scene"))
    }

    fn opening(graph: &str) -> Self {
        let folder = TempDir::new();
        folder.write("g.json", graph);
        Self::in_folder(folder)
    }

    fn in_folder(folder: TempDir) -> Self {
        Self::start(folder, false)
    }

    /// If it `shares_gpu`, the renderer uses the window's device, as it does on a hardware adapter.
    fn start(folder: TempDir, shares_gpu: bool) -> Self {
        let project = Project::locate(&folder.path("g.json"), None, &[]).unwrap();
        let editor = Some(format!("sh {}", folder.path("editor.sh").display()));
        let config = UserConfig {
            autosave: folder.path("autosave"),
            preferences: folder.path("preferences.json"),
            disk_cache: None,
            editor,
        };
        let builder = Harness::builder().with_size([1280.0, 720.0]).with_step_dt(1.0 / 60.0);
        let builder = if shares_gpu { builder.wgpu() } else { builder };
        let window = builder.build_eframe(|creation| {
            let gpu = creation.wgpu_render_state.clone().filter(|_| shares_gpu).map(|state| {
                set_render_state(&creation.egui_ctx, state.clone());
                Gpu::new(&state.adapter, state.device, state.queue, || ())
            });
            App::new(&creation.egui_ctx, project, config, gpu)
        });
        let mut user = Self { window, folder, waits_for_tasks: true };
        user.settle();
        user
    }

    fn app(&self) -> &App {
        self.window.state()
    }

    fn graph(&self) -> &Graph {
        self.app().editor.document.graph()
    }

    /// An input as it would be saved.
    fn input(&self, id: &str, name: &str) -> Json {
        serde_json::from_str::<Json>(&self.graph().to_json()).unwrap()["nodes"][id]["inputs"][name].clone()
    }

    /// Waits until every picture is drawn.
    fn settle(&mut self) {
        self.window.run_steps(4);
        self.until(|user| {
            let app = user.app();
            !app.textures.results.is_busy && app.recovery.is_none() && (app.task.is_none() || !user.waits_for_tasks)
        });
        self.window.step();
    }

    #[track_caller]
    fn until(&mut self, has_happened: impl Fn(&Self) -> bool) {
        poll_until(|| {
            self.window.step();
            has_happened(self)
        });
    }

    /// The colour low in the middle of the viewport or, for a node's id, of its preview.
    fn ground_color(&self, id: Option<&str>) -> [u8; 3] {
        let results = &self.app().textures.results;
        let picture = id.map_or(results.picture.as_ref(), |id| results.thumbnails.get(id)).unwrap();
        let picture = picture.pixels().unwrap();
        let [red, green, blue, _] = picture.get_pixel(picture.width() / 2, picture.height() * 4 / 5).0;
        [red, green, blue]
    }

    fn sees(&self, words: &str) -> bool {
        self.window.query_all_by_label_contains(words).next().is_some()
    }

    /// The topmost widget with this label, which a menu item follows with its shortcut or an arrow.
    #[track_caller]
    fn rect(&self, label: &str) -> Rect {
        let prefix = format!("{label} ");
        let exact = self.window.query_all_by_label(label).last();
        let found = exact.or_else(|| self.window.query_all_by_label_contains(&prefix).last());
        found.unwrap_or_else(|| panic!("nothing is labelled {label:?}")).rect()
    }

    fn gesture(&mut self, button: PointerButton, path: &[Pos2]) {
        self.hold(button, path[0], true);
        for &at in path {
            self.window.event(Event::PointerMoved(at));
            self.window.step();
        }
        self.hold(button, path[path.len() - 1], false);
        self.settle();
    }

    fn hold(&mut self, button: PointerButton, pos: Pos2, pressed: bool) {
        self.window.event(Event::PointerMoved(pos));
        self.window.event(Event::PointerButton { pos, button, pressed, modifiers: Modifiers::NONE });
        self.window.step();
    }

    /// Lets so much time pass that the next click does not join the last one.
    fn wait_out_double_click(&mut self) {
        self.window.input_mut().time = Some(self.window.ctx.input(|input| input.time) + 0.7);
        self.window.step();
        self.window.input_mut().time = None;
        self.window.step();
    }

    #[track_caller]
    fn double_click(&mut self, label: &str) {
        self.wait_out_double_click();
        let at = self.rect(label).center();
        for pressed in [true, false, true, false] {
            self.hold(PointerButton::Primary, at, pressed);
        }
        self.settle();
    }

    #[track_caller]
    fn click(&mut self, label: &str) {
        self.wait_out_double_click();
        self.gesture(PointerButton::Primary, &[self.rect(label).center()]);
    }

    fn drag(&mut self, from: Pos2, to: Pos2) {
        self.gesture(PointerButton::Primary, &[from, from.lerp(to, 0.5), to]);
    }

    #[track_caller]
    fn connect(&mut self, from: &str, to: &str) {
        self.drag(self.rect(from).center(), self.rect(to).center());
    }

    fn press(&mut self, modifiers: Modifiers, key: egui::Key) {
        self.window.key_press_modifiers(modifiers, key);
        self.settle();
    }

    fn write(&mut self, text: &str) {
        self.window.event(Event::Text(text.to_owned()));
        self.settle();
    }

    fn save_file_as(&mut self, name: &str) {
        let field = self.window.query_all_by_role(egui::accesskit::Role::TextInput).last().unwrap().rect();
        self.gesture(PointerButton::Primary, &[field.center()]);
        self.enter(name);
    }

    fn pick_file(&mut self, name: &str) {
        for label in [name, "  Open"] {
            let rect = self.window.query_all_by_label_contains(label).last().unwrap().rect();
            self.gesture(PointerButton::Primary, &[rect.center()]);
        }
    }

    fn choose(&mut self, menu: &str, item: &str) {
        self.click(menu);
        self.click(item);
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.folder.path(name)).unwrap_or_default()
    }

    /// Ends the lab without a question, as a crash would, and starts it again.
    fn restart(self) -> Self {
        drop(self.window);
        Self::in_folder(self.folder)
    }

    fn ids(&self) -> String {
        self.graph().nodes.keys().cloned().collect::<Vec<_>>().join(" ")
    }

    /// Replaces the text of the field that has the focus, and presses Enter.
    fn enter(&mut self, text: &str) {
        self.press(Modifiers::COMMAND, egui::Key::A);
        self.window.event(Event::Text(text.to_owned()));
        self.press(Modifiers::NONE, egui::Key::Enter);
    }

    fn empty_canvas(&self) -> Pos2 {
        self.rect("Graph").left_bottom() + vec2(40.0, 30.0)
    }
}
