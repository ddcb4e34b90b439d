//! The edits that put a new `heightmap` node's land in view.

use serde_json::Value as Json;

use super::Document;
use crate::graph::{Edit, Input, Wire};
use crate::library::json_number;
use crate::terrain::HeightFileInfo;

/// Makes the node `id` the main scene's terrain, and returns the camera to its default, which frames high land.
///
/// Land of a known size also replaces the backdrop, and gets haze at its own scale.
pub fn show_terrain(document: &Document, id: &str, info: &HeightFileInfo) -> Vec<Edit> {
    let set = |node: &str, input, value: Json| Edit::set(node, input, Some(Input::Value(value)));
    let mut edits = Vec::from_iter(info.encoding.map(|encoding| set(id, "encoding", encoding.name().into())));
    // With this, the land keeps its true size whatever `height` is set to.
    edits.extend(info.is_in_metres.then(|| set(id, "floats", "metres".into())));
    let plan = document.plan();
    let own_scene = plan.main_scene().filter(|&scene| document.is_own_scene(scene)).map(|scene| &plan[scene]);
    let Some(scene) = own_scene else { return edits };
    edits.push(Edit::wire(Wire::new(id, None), &scene.id, "terrain"));
    edits.extend(["camera_position", "camera_target"].map(|input| Edit::set(&scene.id, input, None)));

    let Some(size) = info.size.map(f64::from) else { return edits };
    edits.push(Edit::set(&scene.id, "backdrop", None));
    for (fog, _) in document.graph().nodes.iter().filter(|(_, node)| node.type_name == "fog") {
        edits.push(set(fog, "distance", json_number((2.5 * size).ceil())));
        edits.push(set(fog, "start", json_number((0.3 * size).ceil())));
        // The land may lie at any height above the sea.
        edits.push(set(fog, "thickness", json_number(size.max(8000.0).ceil())));
    }
    edits
}
