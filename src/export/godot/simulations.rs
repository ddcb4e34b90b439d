//! The node that runs a scene's simulations, with a child for each simulation and particle node.

use super::resources::SceneWriter;
use super::shaders::{ShaderKind, contact_shader};
use super::{FolderWriter, GodotGround, ShaderFile};
use crate::compile::StepClock;
use crate::diagnostic::Diagnostic;
use crate::export::simulations::{GridArea, GridSimulation, StateNode};
use crate::export::text::floats;

/// `pressing` are the paths of the scene's nodes that press the ground.
pub fn add_simulations(
    folder: &mut FolderWriter,
    scene: &mut SceneWriter,
    terrain: &GodotGround,
    pressing: &[String],
    is_lifted: bool,
) -> Result<(), Diagnostic> {
    let simulations = folder.simulations;
    if simulations.is_empty() && folder.scene_data.scene.followed.is_none() {
        return Ok(());
    }
    folder.add("area.gd", include_str!("../../../assets/godot/area.gd"));
    folder.add("contact.gd", include_str!("../../../assets/godot/contact.gd"));
    let grid_script = folder.script(scene, "grid.gd", include_str!("../../../assets/godot/grid.gd"));
    let mut children = Vec::new();
    for GridSimulation { node, area, grid_count, edges } in &simulations.grids {
        let (name, material) = add_material(folder, scene, node, ShaderKind::GridStep)?;
        let (area, StepClock { rate, warm_up }) = (area_resource(scene, *area), node.clock);
        let settings = format!("grid_count = {grid_count}\nedges = {edges}\nstep_rate = {rate:?}\nwarm_up = {warm_up}");
        children.push((name, "Node", format!("{grid_script}material = {material}\narea = {area}\n{settings}")));
    }
    for node in &simulations.particles {
        let (name, material) = add_material(folder, scene, node, ShaderKind::ParticleStep)?;
        children.push((
            name,
            "GPUParticles3D",
            format!("{}process_material = {material}", particle_properties(folder, scene, node)),
        ));
    }

    folder.add("terrain_heights.tres", &terrain.heights);
    let mut properties = folder.script(scene, "simulation.gd", include_str!("../../../assets/godot/simulation.gd"));
    let heights = scene.resource.external("Texture", "terrain_heights.tres");
    properties += &format!("terrain = {heights}\nterrain_cell = {:?}\n", terrain.cell);
    if let Some(area) = simulations.detailed_area() {
        properties += &format!("area = {}\n", area_resource(scene, area));
    }
    if is_lifted {
        properties += &format!("ground_material = {}\n", scene.resource.external("Material", "ground.tres"));
    }
    if simulations.contact.is_some() {
        folder.add("contact.gdshader", contact_shader());
        let shader = ShaderFile { path: "contact.gdshader".to_owned(), ..ShaderFile::default() };
        folder.add_material("contact.tres".to_owned(), &shader, |_| String::new());
        properties += &format!("contact_material = {}\n", scene.resource.external("Material", "contact.tres"));
    }
    let materials: Vec<String> =
        folder.materials.iter().map(|path| scene.resource.external("Material", path)).collect();
    let models: Vec<String> = pressing.iter().map(|path| format!("NodePath(\"../{path}\")")).collect();
    properties += &format!(
        "materials = Array[ShaderMaterial]([{}])\nmodels = Array[NodePath]([{}])",
        materials.join(", "),
        models.join(", ")
    );
    scene.add("Simulation", "Node3D", &properties);
    for (name, class, properties) in children {
        scene.add(&format!("Simulation/{name}"), class, &properties);
    }
    Ok(())
}

/// Adds a step's shader and material. Returns a name for the Godot node, and the value that refers to the material.
fn add_material(
    folder: &mut FolderWriter,
    scene: &mut SceneWriter,
    node: &StateNode,
    kind: ShaderKind,
) -> Result<(String, String), Diagnostic> {
    let shader = folder.add_shader(&folder.plan[node.step].id, &node.shader, kind)?;
    let stem = shader.path.trim_end_matches(".gdshader");
    let (seconds, warm_up) = (1.0 / node.clock.rate, f64::from(node.clock.warm_up));
    let clock = format!(
        "shader_parameter/dunelab_step_seconds = {seconds:?}\nshader_parameter/dunelab_step_warm_up = {warm_up:?}\n"
    );
    folder.add_material(format!("{stem}.tres"), &shader, |_| clock);
    Ok((
        stem.trim_start_matches("simulations/").to_owned(),
        scene.resource.external("Material", &format!("{stem}.tres")),
    ))
}

fn area_resource(scene: &mut SceneWriter, GridArea { centre, size, resolution }: GridArea) -> String {
    let script = scene.resource.external("Script", "area.gd");
    let place = centre.map(|centre| format!("follows = false\ncenter = Vector2({})\n", floats(centre.to_array())));
    let properties =
        format!("script = {script}\nsize = {size:?}\nresolution = {resolution}\n{}", place.unwrap_or_default());
    scene.resource.internal("Resource", &properties)
}

/// All particles are emitted at once and never end, since the node's own function starts each one anew.
fn particle_properties(folder: &mut FolderWriter, scene: &mut SceneWriter, node: &StateNode) -> String {
    folder.add("sprite.gdshader", include_str!("../../../assets/godot/sprite.gdshader"));
    let shader = scene.resource.external("Shader", "sprite.gdshader");
    let material = scene.resource.internal("ShaderMaterial", &format!("shader = {shader}\n"));
    let quad = scene.resource.internal("QuadMesh", &format!("material = {material}\n"));
    let (count, StepClock { rate, warm_up }) = (folder.plan[node.step].element_count(), node.clock);
    format!(
        "cast_shadow = 0\namount = {count}\nlifetime = 1e6\npreprocess = {:?}\nexplosiveness = 1.0\nfixed_fps = {}\n\
         interpolate = false\nfract_delta = false\nvisibility_aabb = AABB(-1e4, -1e4, -1e4, 2e4, 2e4, 2e4)\ndraw_pass_1 = {quad}\n",
        f64::from(warm_up) / rate,
        rate.round().max(1.0),
    )
}
