//! Chooses the viewport's tool, and shows a mask while it is painted.

use std::sync::Arc;

use super::App;
use super::editor_state::EditorState;
use crate::compile::Plan;
use crate::diagnostic::Diagnostic;
use crate::graph::{Edit, Input, Node, PortRef, Wire};
use crate::library::{Editor, Type};
use crate::ui::state::{Selection, Tool};

impl App {
    pub(super) fn set_tool(&mut self, tool: Tool) {
        if let Tool::Draw(input) = &tool {
            self.editor.selection = Selection::of_node(&input.node);
            let brush = &mut self.editor.view.brush;
            *brush = self.textures.results.ground_view.as_ref().map_or(*brush, |view| brush.sized_for(view));
        }
        self.editor.view.tool = tool;
    }

    /// Starts the tool for an input that has this editor. A graph with no such input gets a `sculpt` node.
    pub(super) fn start_drawing(&mut self, editor: Editor) -> Result<(), Diagnostic> {
        let input = match self.editor.panel_inputs(&self.textures, None).input_edited_with(editor) {
            Some(input) => input,
            None => PortRef::new(&self.editor.add_sculpt()?, "strokes"),
        };
        self.set_tool(Tool::Draw(input));
        Ok(())
    }

    /// The first Esc leaves a tool, and the next stops playing and unpins the probe.
    pub(super) fn leave_tool(&mut self, context: &egui::Context) {
        if std::mem::replace(&mut self.editor.view.tool, Tool::Select) == Tool::Select {
            self.editor.view.probe_at = None;
            if self.panels.timeline.is_playing() {
                self.panels.timeline.toggle(context);
            }
        }
    }
}

impl EditorState {
    /// Inserts a `sculpt` node into the wire to the scene's terrain, and returns its id.
    fn add_sculpt(&mut self) -> Result<String, Diagnostic> {
        let (plan, graph) = (self.document.plan(), self.document.graph());
        let scene = plan.main_scene().filter(|&scene| self.document.is_own_scene(scene)).map(|scene| &plan[scene].id);
        let terrain = scene.and_then(|scene| Some((scene, graph.nodes[scene].inputs.get("terrain")?.clone())));
        let (scene, terrain) =
            terrain.ok_or_else(|| Diagnostic::error("to sculpt, first wire a terrain into the scene"))?;
        let id = graph.unused_id("sculpt");
        let mut node = Node::new("sculpt".to_owned());
        node.inputs.insert("terrain".to_owned(), terrain);
        let edits =
            vec![Edit::Insert { id: id.clone(), node, at: None }, Edit::wire(Wire::new(&id, None), scene, "terrain")];
        self.document.edit_if_valid(edits).map(|()| id)
    }

    /// The plan that the viewport draws. While a mask is painted, it tints the ground.
    pub fn viewport_plan(&mut self) -> Arc<Plan> {
        let plan = self.document.plan().clone();
        let is_mask = |id: &&String| plan.find(id).is_some_and(|step| plan[step].output_type(0) == Type::Mask);
        let Some((mask, scene)) =
            self.view.drawn_input().map(|input| &input.node).filter(is_mask).zip(plan.main_scene())
        else {
            return self.view.steering.as_mut().map_or(plan.clone(), |steering| steering.plan(&plan));
        };
        self.tinted_plan.take_if(|(serial, painted, _)| (*serial, &*painted) != (plan.serial, mask));
        let tinted = || {
            let (graph, scene) = (self.document.graph(), &plan[scene].id);
            let surface = graph.nodes.get(scene).and_then(|scene| scene.inputs.get("surface")).cloned();
            let wire = |id: &str| Input::Wire(Wire::new(id, None));
            let mix = |id: &str, b: Input, amount: Input| {
                let mut node = Node::new("mix".to_owned());
                node.inputs.extend([("b".to_owned(), b), ("amount".to_owned(), amount)]);
                node.inputs.extend(surface.clone().map(|surface| ("a".to_owned(), surface)));
                Edit::Insert { id: id.to_owned(), node, at: None }
            };
            let [tint, masked] = ["mask_tint", "masked_tint"].map(|stem| graph.unused_id(stem));
            let edits = [
                mix(&tint, Input::Value("#20C0FF".into()), Input::Value(0.6.into())),
                mix(&masked, wire(&tint), wire(mask)),
                Edit::set(scene, "surface", Some(wire(&masked))),
            ];
            Arc::new(self.document.plan_of(&graph.edited(edits)).showing_wired_outputs())
        };
        self.tinted_plan.get_or_insert_with(|| (plan.serial, mask.clone(), tinted())).2.clone()
    }
}
