//! The edits that add a dropped model to the scene, with lighting, dust, fog, a shadow and a sand drift.

use glam::{Vec2, Vec3, Vec3Swizzles};
use serde_json::{Value as Json, json};

use super::Document;
use crate::compile::{Host, ProgramKind};
use crate::evaluate::GroundView;
use crate::graph::{Edit, Graph, Input, PortRef, Wire};
use crate::library::json_rounded;
use crate::model::Mesh;

/// Collects edits, and applies them to a copy of the graph so that each new id is unused.
struct EditBuilder {
    graph: Graph,
    edits: Vec<Edit>,
}

/// Adds a `model` node for the file at `path`, and returns its id. The new nodes have no positions. `view` is what the viewport shows.
pub fn add_model(document: &Document, path: &str, mesh: &Mesh, view: Option<&GroundView>) -> (String, Vec<Edit>) {
    let graph = document.graph();
    let mut builder = EditBuilder { graph: graph.clone(), edits: Vec::new() };
    let plan = document.plan();
    let scene = plan.main_scene().filter(|&scene| document.is_own_scene(scene));
    let mut inputs = vec![("path", Input::Value(path.into()))];
    inputs.extend(mesh.walking_clip().map(|clip| ("clip", Input::Value(clip.name.as_str().into()))));
    inputs.extend(mesh.is_far_from_origin().then(|| ("centered", Input::Value(true.into()))));
    let placement = view.into_iter().flat_map(|view| place_in_view(mesh, view));
    inputs.extend(placement.map(|(name, value)| (name, Input::Value(value))));
    let Some(scene) = scene else {
        return (builder.add("model", inputs), builder.edits);
    };

    let scene_id = &plan[scene].id;
    let others = builder.input(scene_id, "models");
    let shared_surface = builder.source(scene_id, "models").and_then(|other| builder.input(&other, "surface"));
    let has_shadows =
        ProgramKind::material(scene, Host::Standalone).compile(plan).is_ok_and(|ground| ground.reads_shadow());
    inputs.push(("surface", shared_surface.unwrap_or_else(|| builder.add_surface(scene_id, has_shadows))));
    let id = builder.add("model", inputs);
    let join =
        |node: &str| Edit::Rewire { to: PortRef::new(node, "models"), old: None, new: Some(Wire::new(&id, None)) };
    builder.apply(join(scene_id));
    match (builder.source(scene_id, "terrain"), builder.input(scene_id, "terrain")) {
        // An animated model is meant to move, and would leave its drift behind.
        _ if !mesh.clips().is_empty() => {}
        (Some(last), _) if builder.is_a(&last, "obstacle") && builder.input(&last, "models") == others => {
            builder.apply(join(&last));
        }
        (_, Some(terrain)) => {
            let inputs = vec![("terrain", terrain), ("models", wire(&id)), ("drift", Input::Value(json!(0.18)))];
            let obstacle = builder.add("obstacle", inputs);
            builder.set(scene_id, "terrain", wire(&obstacle));
        }
        (_, None) => {}
    }
    (id, builder.edits)
}

/// The inputs that put a model low in the picture, beside the others. It keeps its size if that suits the view.
fn place_in_view(mesh: &Mesh, GroundView { ground, frustum, models, .. }: &GroundView) -> Vec<(&'static str, Json)> {
    let across = [0.5, 0.3, 0.7, 0.15, 0.85][models.batches.len() % 5];
    let hit =
        [0.65, 0.8, 0.95].into_iter().find_map(|down| ground.hit(frustum.eye, frustum.ray(Vec2::new(across, down))));
    let foot = hit.unwrap_or(frustum.eye + 20.0 * frustum.forward);
    let picture_metres = 2.0 * frustum.spread.y * foot.distance(frustum.eye);
    let share = mesh.bounds.size().max_element() / picture_metres;
    let scale = if (0.05..0.7).contains(&share) || share == 0.0 { 1.0 } else { 0.3 / share };
    let Vec2 { x, y: z } =
        (foot - if mesh.is_far_from_origin() { Vec3::ZERO } else { scale * mesh.bounds.centre() }).xz();
    let position = [x, 0.0, z].map(|metres| json_rounded(metres, 2));
    let height = || json_rounded((scale * mesh.height).clamp(1e-3, 1e5), 3);
    let mut inputs = vec![("position", position.to_vec().into())];
    inputs.extend((scale != 1.0).then(|| ("height", height())));
    inputs
}

fn wire(id: &str) -> Input {
    Input::Wire(Wire::new(id, None))
}

impl EditBuilder {
    /// Light and a dusting of the ground's sand, under a copy of the ground's fog. The ground gets shadows if it lacks them.
    fn add_surface(&mut self, scene: &str, ground_has_shadows: bool) -> Input {
        let fog = self.source(scene, "surface").filter(|id| self.is_a(id, "fog"));
        let (reader, input) = fog.as_deref().map_or((scene, "surface"), |fog| (fog, "color"));
        let mut sand = self.input(reader, input);
        if !ground_has_shadows {
            let shadowed = wire(&self.add("sun_shadow", Vec::from_iter(sand.map(|sand| ("color", sand)))));
            self.set(reader, input, shadowed.clone());
            sand = Some(shadowed);
        }
        let lit = wire(&self.add("sun_and_sky", Vec::new()));
        let Some(sand) = sand else { return lit };
        let dusting = wire(&self.add("dusting", Vec::new()));
        let dusted = wire(&self.add("mix", vec![("a", lit), ("b", sand), ("amount", dusting)]));
        let Some(fog) = fog else { return dusted };
        let settings = self.graph.nodes[&fog].inputs.clone();
        let copy = self.add("fog", settings.iter().map(|(name, value)| (name.as_str(), value.clone())).collect());
        self.set(&copy, "color", dusted);
        wire(&copy)
    }

    fn add(&mut self, type_name: &str, inputs: Vec<(&str, Input)>) -> String {
        let id = self.graph.unused_id(type_name);
        self.apply(Edit::Add { id: id.clone(), type_name: type_name.to_owned(), at: None });
        for (input, value) in inputs {
            self.set(&id, input, value);
        }
        id
    }

    fn set(&mut self, id: &str, input: &str, to: Input) {
        self.apply(Edit::set(id, input, Some(to)));
    }

    fn apply(&mut self, edit: Edit) {
        self.graph.apply(edit.clone());
        self.edits.push(edit);
    }

    fn input(&self, id: &str, input: &str) -> Option<Input> {
        self.graph.nodes.get(id)?.inputs.get(input).cloned()
    }

    fn source(&self, id: &str, input: &str) -> Option<String> {
        Some(self.input(id, input)?.wires().last()?.node.clone())
    }

    fn is_a(&self, id: &str, type_name: &str) -> bool {
        self.graph.nodes.get(id).is_some_and(|node| node.type_name == type_name)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::session::Project;

    #[test]
    fn only_ground_without_shadows_is_given_a_sun_shadow() {
        for preset in ["journey@1", "gold@1"] {
            let document = Document::open(Project::preset(preset).unwrap());
            let (_, edits) = add_model(&document, "a.obj", &Mesh::new(0, []), None);
            let graph = document.graph().edited(edits);
            assert_eq!(graph.nodes.values().filter(|node| node.type_name == "sun_shadow").count(), 1, "{preset}");
        }
    }
}
