//! The commands that edit the open graph.

use egui::Pos2;
use glam::Vec2;

use super::editor_state::EditorState;
use crate::diagnostic::Diagnostic;
use crate::evaluate::GroundView;
use crate::graph::{Edit, Graph, Input, Node, PortRef, Wire};
use crate::library::{AliasTarget, NodeType, Port, Stage, Type, json_number, json_rounded};
use crate::source::{Source, relative_path, resolve_path};
use crate::ui::command::{AnimatedInput, EditCommand, LooseWire};
use crate::ui::state::{RenderTextures, Selection};
use crate::ui::widgets::evaluate_expression;

impl EditorState {
    pub fn apply_edit(&mut self, command: EditCommand) -> Result<(), Diagnostic> {
        match command {
            EditCommand::Apply(edits) => {
                self.follow_edited_camera(&edits);
                self.document.edit_all(edits);
            }
            EditCommand::ApplyIfValid(edits) => {
                self.follow_edited_camera(&edits);
                self.document.edit_if_valid(edits)?;
            }
            EditCommand::Connect(from, to) => self.connect(from, &to)?,
            EditCommand::ConnectLoose(wire, node) => self.connect_loose(wire, &node)?,
            EditCommand::Add { type_name, feature, at, wire } => {
                let id = self.add_node(&type_name, Some(at));
                if let Some(AliasTarget::Choice { input, choice }) = &feature {
                    self.document.edit(Edit::set(&id, input, Some(Input::Value(choice.as_str().into()))));
                }
                match (wire, feature) {
                    (Some(LooseWire::Into(to, _)), Some(AliasTarget::Output(output))) => {
                        self.connect(Wire::new(&id, Some(&output)), &to)?;
                    }
                    (Some(wire), _) => self.connect_loose(wire, &id)?,
                    (None, _) => {}
                }
            }
            EditCommand::Rename { id, to } => self.rename(&id, to)?,
            EditCommand::ReplaceGraph(graph) => self.document.replace_graph(*graph),
        }
        Ok(())
    }

    /// Returns the view to the scene's camera if that is being edited. Otherwise the edit would not show.
    fn follow_edited_camera(&mut self, edits: &[Edit]) {
        let sets_camera = |edit: &Edit| match edit {
            Edit::Set { input, .. } => ["camera_position", "camera_target", "fov"].contains(&input.as_str()),
            _ => false,
        };
        self.view.settings.camera.take_if(|_| edits.iter().any(sets_camera));
    }

    /// Adds and selects a node, and returns its id. The first scene becomes the output.
    pub fn add_node(&mut self, type_name: &str, at: Option<Pos2>) -> String {
        let graph = self.document.graph();
        let id = graph.unused_id(type_name);
        let becomes_output = type_name == "scene" && graph.output.is_none() && graph.interface.is_none();
        self.document.edit(Edit::Add {
            id: id.clone(),
            type_name: type_name.to_owned(),
            at: at.map(|at| at.round().into()),
        });
        if becomes_output {
            self.document.edit(Edit::MakeOutput { id: id.clone() });
        }
        self.selection = Selection::of_node(&id);
        id
    }

    /// Moves the active node onto the ground in view, if it places models. The origin may be kilometres away.
    pub fn move_into_view(&mut self, view: Option<&GroundView>) -> Option<()> {
        let (id, GroundView { ground, frustum, .. }) = self.selection.active().zip(view)?;
        let node_type = self.document.node_type_of(id).filter(|node_type| node_type.stage == Stage::Model)?;
        let port = node_type.port("position").or(node_type.port("center"))?;
        let foot = ground.hit(frustum.eye, frustum.ray(Vec2::new(0.5, 0.7)))?.round();
        let numbers = if port.ty == Type::Vector2 { vec![foot.x, foot.z] } else { vec![foot.x, 0.0, foot.z] };
        let value = numbers.into_iter().map(|metres| json_rounded(metres, 0)).collect();
        self.document.edit_if_valid(vec![Edit::set(id, &port.name, Some(Input::Value(value)))]).ok()
    }

    /// A post node that is wired from the output becomes the output, once it has all its images.
    fn connect(&mut self, from: Wire, to: &PortRef) -> Result<(), Diagnostic> {
        let graph = self.document.graph();
        let source_of = |port: &Port| match graph.nodes.get(&to.node)?.inputs.get(&port.name) {
            _ if port.name == to.port => Some(&from.node),
            Some(Input::Wire(wire)) => Some(&wire.node),
            _ => None,
        };
        let ports = self.document.node_type_of(&to.node).into_iter().flat_map(|node_type| &node_type.inputs);
        let images: Option<Vec<&String>> = ports.filter(|port| port.ty == Type::Image).map(source_of).collect();
        let becomes_output =
            images.is_some_and(|images| images.into_iter().any(|id| graph.output.as_ref() == Some(id)));
        let port = self.document.node_type_of(&to.node).and_then(|node_type| node_type.port(&to.port));
        let mut edits = vec![match port.is_some_and(|port| port.is_list) {
            true => Edit::Rewire { to: to.clone(), old: None, new: Some(from) },
            false => Edit::wire(from, &to.node, &to.port),
        }];
        if becomes_output {
            edits.push(Edit::MakeOutput { id: to.node.clone() });
        }
        self.clear_message();
        self.document.edit_if_valid(edits)
    }

    /// Connects `wire` to the port of the node `id` that fits best. Inputs that have no wire yet are tried first.
    fn connect_loose(&mut self, wire: LooseWire, id: &str) -> Result<(), Diagnostic> {
        let Some(node_type) = self.document.node_type_of(id).cloned() else { return Ok(()) };
        let node = &self.document.graph().nodes[id];
        let mut unwired = NodeType::clone(&node_type);
        unwired.inputs.retain(|port| node.wires().all(|(name, _)| name != port.name));
        match (wire.best_port(&unwired).or(wire.best_port(&node_type)), wire) {
            (Some((_, input)), LooseWire::From(from, _)) => self.connect(from, &PortRef::new(id, &input.name)),
            (Some((_, output)), LooseWire::Into(to, _)) => self.connect(node_type.wire(id, output), &to),
            (None, LooseWire::From(_, ty) | LooseWire::Into(_, ty)) => {
                Err(Diagnostic::error(format!("none of its ports fits a wire of type {ty}")).on_node(id))
            }
        }
    }

    fn rename(&mut self, id: &str, to: String) -> Result<(), Diagnostic> {
        if let Some(cause) = self.document.graph().id_error(&to) {
            return Err(Diagnostic::error(format!("cannot rename {id:?}: {cause}")));
        }
        self.document.edit(Edit::Rename { id: id.to_owned(), to: to.clone() });
        if self.view.shows_node(id) {
            self.view.node = Some(to.clone());
        }
        if self.selection.nodes.shift_remove(id) {
            self.selection.nodes.insert(to);
        }
        Ok(())
    }

    /// Copies the viewport's camera to the scene: as keyframes if the scene's camera has some, or if `adds_keys`.
    pub fn set_scene_camera(&mut self, textures: &RenderTextures, adds_keys: bool) -> Result<(), Diagnostic> {
        let plan = self.document.plan();
        let time = self.view.settings.time;
        let no_scene = || Diagnostic::error("the viewport shows no scene of this graph");
        let scene = self.viewed_step().and_then(|step| plan.scene_of(step)).ok_or_else(no_scene)?;
        let camera = self.view.settings.camera.unwrap_or_else(|| textures.scene_camera(&plan.scene_at(scene, time)));
        let mut edits = Vec::new();
        for (input, point) in [("camera_position", camera.position), ("camera_target", camera.target)] {
            let input = AnimatedInput::find(&self.document, &plan[scene].id, input, time).ok_or_else(no_scene)?;
            let millimetres = point.to_array().map(|metres| json_rounded(metres, 3)).to_vec().into();
            edits.push(if adds_keys { input.set_key(millimetres) } else { input.set(millimetres) });
        }
        let settings = plan.scene(Some(scene));
        if camera.is_relative != settings.camera.is_relative {
            let walker = plan.steerable_walker(&settings).filter(|_| camera.is_relative);
            let wire = walker.map(|walker| Input::Wire(Wire::new(plan.owner(&plan[walker].id), None)));
            edits.push(Edit::set(&plan[scene].id, "follow", wire));
        }
        self.document.edit_all(edits);
        self.view.settings.camera = None;
        Ok(())
    }

    pub fn delete_selected(&mut self) {
        self.document.edit_all(self.selection.nodes.iter().map(|id| Edit::Remove { id: id.clone() }));
        let mut frames = self.document.graph().comment_frames.clone();
        // A folded frame was removed with its nodes, so only an open one is left to remove.
        if let Some(index) =
            self.selection.frame.take().filter(|index| *index < frames.len() && self.selection.nodes.is_empty())
        {
            frames.remove(index);
            self.document.edit(Edit::SetCommentFrames(frames));
        }
    }

    pub fn toggle_bypass(&mut self) {
        let on = !self.selected_nodes().all(|(_, node)| node.bypass);
        self.document.edit_all(self.selection.nodes.iter().map(|id| Edit::Bypass { id: id.clone(), on }));
    }

    /// Returns every value of the selected nodes to its default. Wires stay.
    pub fn reset_values(&mut self) {
        let mut edits = Vec::new();
        for (id, node) in self.selected_nodes() {
            let values = node.inputs.iter().filter(|(_, input)| matches!(input, Input::Value(_)));
            edits.extend(values.map(|(name, _)| Edit::set(id, name, None)));
        }
        self.document.edit_all(edits);
    }

    fn selected_nodes(&self) -> impl Iterator<Item = (&String, &Node)> {
        self.selection.nodes.iter().filter_map(|id| self.document.graph().nodes.get_key_value(id))
    }

    /// `subgraph` as JSON with absolute paths, since it may be pasted into a graph in another folder.
    pub fn clipboard_text(&self, mut subgraph: Graph) -> String {
        self.document.plan().library.make_paths_absolute(&mut subgraph, self.document.project().folder());
        subgraph.to_json()
    }

    pub fn paste(&mut self, text: &str, at: Pos2) -> Result<(), Diagnostic> {
        let (mut subgraph, _) = Graph::read(&Source::new("the clipboard", text))
            .map_err(|problem| Diagnostic::error(format!("the clipboard holds no nodes: {}", problem.message)))?;
        let folder = self.document.project().folder();
        for path in self.document.plan().library.paths_in(&mut subgraph) {
            *path = relative_path(folder, &resolve_path(folder, path));
        }
        self.insert(&subgraph, at);
        Ok(())
    }

    /// `text` is JSON, an expression, or a bare string such as a hex code.
    pub fn paste_value(&mut self, text: &str, PortRef { node, port }: &PortRef) -> Result<(), Diagnostic> {
        let text = text.trim();
        let value =
            serde_json::from_str(text).ok().or(evaluate_expression(text).map(json_number)).unwrap_or(text.into());
        let input = AnimatedInput::find(&self.document, node, port, self.view.settings.time);
        self.document.edit_if_valid(input.map(|input| input.set(value)).into_iter().collect())
    }

    /// Adds and selects the nodes of `subgraph`.
    pub fn insert(&mut self, subgraph: &Graph, at: Pos2) {
        let count = self.document.graph().nodes.len();
        self.document.edit_all(self.document.graph().paste_edits(subgraph, at.into()));
        self.selection = Selection::of_nodes(self.document.graph().nodes.keys().skip(count).cloned());
    }
}
