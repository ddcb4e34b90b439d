//! The editor, driven by label and pointer as a user would.

mod animation;
mod card_values;
mod code_tools;
mod debugger;
mod drawn_inputs;
mod files;
mod frames;
mod graph_editing;
mod graph_panel;
mod lost_work;
mod models;
mod panels;
mod shared_gpu;
mod source_panel;
mod state;
mod tools;
mod typing;
mod variants;
mod viewport;
mod walking;
mod window;

use egui::{Event, Key, Modifiers, PointerButton, Pos2, Rect, ViewportCommand, ViewportEvent, ViewportId, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use serde_json::{Value as Json, json};

use super::app::{App, UserConfig};
use super::state::set_render_state;
use crate::compile::Camera;
use crate::gpu::Gpu;
use crate::graph::Graph;
use crate::session::{Document, Project, RenderResults};
use crate::testing::{TempDir, graph_text, poll_until, wire};

const PLAIN: Modifiers = Modifiers::NONE;
const CTRL: Modifiers = Modifiers::COMMAND;
const COLOR: &str = "shaders/nodes/color.wgsl";
const PAINT: &str = "shaders/nodes/paint.wgsl";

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

/// A folder with `graph` as `g.json`, and further files by name and text.
fn folder_with(graph: &str, files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new();
    for (name, text) in [("g.json", graph)].iter().chain(files) {
        folder.write(name, text);
    }
    folder
}

impl User {
    fn new() -> Self {
        Self::with_nodes(nodes())
    }

    /// The node `scene` is the output.
    fn with_nodes(nodes: Json) -> Self {
        Self::with_files(nodes, &[])
    }

    fn with_files(nodes: Json, files: &[(&str, &str)]) -> Self {
        Self::in_folder(folder_with(&graph_text(nodes, "scene"), files))
    }

    fn with_layout(nodes: Json, layout: Json) -> Self {
        Self::opening(&json!({ "version": 2, "nodes": nodes, "output": "scene", "layout": layout }).to_string())
    }

    fn opening(graph: &str) -> Self {
        Self::in_folder(folder_with(graph, &[]))
    }

    fn in_folder(folder: TempDir) -> Self {
        Self::start(folder, false)
    }

    /// If it `shares_gpu`, the renderer uses the window's device, as it does on a hardware adapter.
    fn start(folder: TempDir, shares_gpu: bool) -> Self {
        let project = Project::locate(&folder.path("g.json"), None, &[]).unwrap();
        let editor = Some(format!("sh {}", folder.path("editor.sh").display()));
        let config = UserConfig::in_folder(&folder.path(""), editor);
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

    fn document(&self) -> &Document {
        &self.app().editor.document
    }

    fn results(&self) -> &RenderResults {
        &self.app().textures.results
    }

    /// The camera that the user has moved to, if any.
    fn camera(&self) -> Option<Camera> {
        self.app().editor.view.settings.camera
    }

    fn graph(&self) -> &Graph {
        self.document().graph()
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
            !app.textures.results.is_busy
                && app.loading.is_empty()
                && app.recovery.is_none()
                && (app.task.is_none() || !user.waits_for_tasks)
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
        let results = self.results();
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
        self.window.event(Event::PointerButton { pos, button, pressed, modifiers: PLAIN });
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
        self.click_at(self.rect(label).center());
    }

    fn click_at(&mut self, at: Pos2) {
        self.gesture(PointerButton::Primary, &[at]);
    }

    /// A tap on a touchpad goes down and up within one frame.
    fn tap(&mut self, pos: Pos2) {
        self.window.hover_at(pos);
        self.window.step();
        let button = |pressed| Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers: PLAIN };
        self.window.input_mut().events.extend([button(true), button(false)]);
        self.settle();
    }

    fn right_click_at(&mut self, at: Pos2) {
        self.gesture(PointerButton::Secondary, &[at]);
    }

    /// Clicks where `ground_color` looks.
    fn click_ground(&mut self) {
        self.click_at(self.rect("Viewport image").lerp_inside([0.5, 0.8]));
    }

    fn probe_ground(&mut self) {
        self.click("Tool: Probe");
        self.click_ground();
    }

    fn drag(&mut self, from: Pos2, to: Pos2) {
        self.gesture(PointerButton::Primary, &[from, from.lerp(to, 0.5), to]);
    }

    #[track_caller]
    fn connect(&mut self, from: &str, to: &str) {
        self.drag(self.rect(from).center(), self.rect(to).center());
    }

    /// The usual edit: wires `blue` into the scene.
    fn wire_blue(&mut self) {
        self.connect("blue.out output", "scene.surface input");
    }

    fn middle_of_red_wire(&self) -> Pos2 {
        self.rect("red.out output").center().lerp(self.rect("scene.surface input").center(), 0.5)
    }

    fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.window.key_press_modifiers(modifiers, key);
        self.settle();
    }

    fn write(&mut self, text: &str) {
        self.window.event(Event::Text(text.to_owned()));
        self.settle();
    }

    /// Types over the text of the field that has the focus.
    fn overwrite(&mut self, text: &str) {
        self.press(CTRL, Key::A);
        self.write(text);
    }

    fn save_file_as(&mut self, name: &str) {
        let field = self.window.query_all_by_role(egui::accesskit::Role::TextInput).last().unwrap().rect();
        self.click_at(field.center());
        self.enter(name);
    }

    fn click_containing(&mut self, words: &str) {
        let rect = self.window.query_all_by_label_contains(words).last().unwrap().rect();
        self.click_at(rect.center());
    }

    fn pick_file(&mut self, name: &str) {
        self.click_containing(name);
        self.click_containing("  Open");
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
        self.press(CTRL, Key::A);
        self.window.event(Event::Text(text.to_owned()));
        self.press(PLAIN, Key::Enter);
    }

    #[track_caller]
    fn fill(&mut self, label: &str, text: &str) {
        self.click(label);
        self.enter(text);
    }

    /// Asks as the system does when the window's cross is clicked.
    fn ask_to_close(&mut self) {
        self.window.input_mut().viewports.entry(ViewportId::ROOT).or_default().events.push(ViewportEvent::Close);
    }

    /// Whether the last frame gave the system this command.
    fn has_sent(&self, command: ViewportCommand) -> bool {
        self.window.output().viewport_output[&ViewportId::ROOT].commands.contains(&command)
    }

    fn empty_canvas(&self) -> Pos2 {
        self.rect("Graph").left_bottom() + vec2(40.0, 30.0)
    }
}
