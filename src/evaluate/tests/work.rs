//! Counters show which work an edit causes.

use serde_json::{Value as Json, json};

use crate::evaluate::{Evaluator, Quality, RenderSettings};
use crate::testing::{TempDir, plan, wire};

#[derive(Debug, Default, PartialEq)]
struct WorkCounters {
    terrains: usize,
    shaders: usize,
    pipelines: usize,
    shadow_passes: usize,
    geometry_passes: usize,
    surface_passes: usize,
}

fn desert() -> Json {
    json!({
        "hills": { "type": "heightfield", "inputs": { "resolution": 32 } },
        "eroded": { "type": "erode", "inputs": { "terrain": wire("hills"), "particles": 100 } },
        "grain": { "type": "grain_normal" },
        "sand": { "type": "diffuse_contrast", "inputs": {} },
        "scene": { "type": "scene", "inputs": { "terrain": wire("eroded"), "surface": wire("sand") } },
        "post": { "type": "bloom", "inputs": { "image": wire("scene") } },
    })
}

/// The work that it takes to draw again after one input is changed. The picture must differ.
fn work_after(mut nodes: Json, id: &str, input: &str, to: Json) -> WorkCounters {
    let mut evaluator = Evaluator::new(None);
    let settings = RenderSettings { samples: 1, ..RenderSettings::new([64, 36]) };
    let mut draw = |nodes: &Json| {
        let plan = plan(nodes.clone(), "post");
        let picture = evaluator.draw(&plan, plan.find("post").unwrap(), &settings).unwrap();
        (picture, evaluator.terrains.built(), evaluator.renderer.work())
    };
    let (old_picture, terrains_before, before) = draw(&nodes);
    nodes[id]["inputs"][input] = to;
    let (new_picture, terrains_after, after) = draw(&nodes);
    assert!(old_picture != new_picture);
    WorkCounters {
        terrains: terrains_after - terrains_before,
        shadow_passes: after.shadow_passes - before.shadow_passes,
        shaders: after.shaders - before.shaders,
        pipelines: after.pipelines - before.pipelines,
        geometry_passes: after.geometry_passes - before.geometry_passes,
        surface_passes: after.surface_passes - before.surface_passes,
    }
}

#[test]
fn a_value_edit_compiles_nothing() {
    let expected = WorkCounters { surface_passes: 1, ..WorkCounters::default() };
    assert_eq!(work_after(desert(), "sand", "gain", json!(1)), expected);
}

#[test]
fn a_surface_edit_rebuilds_no_terrain_and_no_geometry() {
    let expected = WorkCounters { shaders: 1, pipelines: 1, surface_passes: 1, ..WorkCounters::default() };
    assert_eq!(work_after(desert(), "sand", "normal", wire("grain")), expected);
}

#[test]
fn a_post_edit_shades_nothing_again() {
    assert_eq!(work_after(desert(), "post", "threshold", json!(0.1)), WorkCounters::default());
}

#[test]
fn a_new_colour_table_shades_nothing_again() {
    let folder = TempDir::new();
    let identity = folder.write("identity.cube", "LUT_1D_SIZE 2\n0 0 0\n1 1 1\n");
    let negative = folder.write("negative.cube", "LUT_1D_SIZE 2\n1 1 1\n0 0 0\n");
    let mut nodes = desert();
    nodes["post"] = json!({ "type": "lut", "inputs": { "image": wire("scene"), "path": identity } });
    nodes["height"] = json!({ "type": "terrain_value", "inputs": { "terrain": wire("hills") } });
    nodes["scene"]["inputs"]["lift"] = wire("height");
    assert_eq!(work_after(nodes, "post", "path", json!(negative)), WorkCounters::default());
}

#[test]
fn a_new_surface_texture_redraws_no_geometry() {
    let mut nodes = desert();
    nodes["other"] = json!({ "type": "heightfield", "inputs": { "resolution": 32, "height": 1, "seed": 1 } });
    nodes["sand"] = json!({ "type": "terrain_value", "inputs": { "terrain": wire("other") } });
    nodes["scene"]["inputs"]["lift"] = json!(1);
    let expected = WorkCounters { terrains: 1, surface_passes: 1, ..WorkCounters::default() };
    assert_eq!(work_after(nodes, "other", "seed", json!(2)), expected);
}

#[test]
fn a_terrain_edit_reruns_only_the_nodes_after_it() {
    let expected = WorkCounters { terrains: 1, geometry_passes: 1, surface_passes: 1, ..WorkCounters::default() };
    assert_eq!(work_after(desert(), "eroded", "particles", json!(900)), expected);
}

#[test]
fn a_displaced_terrain_is_built_again_only_for_what_shapes_it() {
    let mut nodes = desert();
    nodes["craters"] = json!({ "type": "craters" });
    nodes["shaped"] = json!({ "type": "displace", "inputs": { "terrain": wire("hills"), "height": wire("craters") } });
    nodes["eroded"]["inputs"]["terrain"] = wire("shaped");
    let shading = WorkCounters { surface_passes: 1, ..WorkCounters::default() };
    assert_eq!(work_after(nodes.clone(), "sand", "gain", json!(1)), shading);
    assert_eq!(
        work_after(nodes, "craters", "seed", json!(5)),
        WorkCounters { terrains: 2, geometry_passes: 1, ..shading }
    );
}

#[test]
fn playing_keys_compiles_nothing_even_where_other_values_are_constants() {
    let mut nodes = desert();
    for index in 0..150 {
        let source = wire(&if index == 0 { "sand".to_owned() } else { format!("n{}", index - 1) });
        nodes[format!("n{index}")] =
            json!({ "type": "mix", "inputs": { "a": source, "b": "#804020", "amount": 0.001 } });
    }
    nodes["n9"]["inputs"]["amount"] = json!({ "keys": [[0, 0], [1, 1]] });
    nodes["scene"]["inputs"]["surface"] = wire("n149");
    let plan = plan(nodes, "post");
    let mut evaluator = Evaluator::new(None);
    let [first, second] = [0.0, 0.5].map(|time| {
        let picture =
            evaluator.draw(&plan, plan.picture().unwrap(), &RenderSettings { time, ..RenderSettings::new([16, 9]) });
        (
            picture.unwrap(),
            [evaluator.renderer.work().shaders, evaluator.renderer.work().geometry_passes, evaluator.terrains.built()],
        )
    });
    assert!(first.0 != second.0 && first.1 == second.1);
}

#[test]
fn a_preview_has_the_colours_of_the_full_picture() {
    let nodes = json!({
        "sand": { "type": "diffuse_contrast" },
        "scene": { "type": "scene", "inputs": { "surface": wire("sand") } },
    });
    let plan = plan(nodes, "scene");
    let mut evaluator = Evaluator::new(None);
    let mut draw = |id, quality| {
        let settings = RenderSettings { quality, ..RenderSettings::new([64, 36]) };
        *evaluator.draw(&plan, plan.find(id).unwrap(), &settings).unwrap().into_rgba8().get_pixel(32, 30)
    };
    let full = draw("scene", Quality::Full);
    assert_eq!([draw("scene", Quality::Thumbnail), draw("sand", Quality::Thumbnail)], [full; 2]);
}

#[test]
fn a_preview_draws_a_contact_only_if_it_shows_one() {
    let nodes = json!({
        "ball": { "type": "model", "inputs": { "height": 1, "position": [0, -0.2, 0] } },
        "contact": { "type": "contact" },
        "deform": { "type": "deform", "inputs": { "depth": wire("contact"), "grid_resolution": 16 } },
        "sand": { "type": "diffuse_contrast" },
        "stain": { "type": "mix", "inputs": { "amount": wire("contact") } },
        "scene": {
            "type": "scene",
            "inputs": { "surface": wire("sand"), "lift": wire("deform.lift"), "models": wire("ball") },
        },
    });
    let plan = plan(nodes, "scene");
    let shows = ["contact", "stain", "deform", "sand", "scene"].map(|id| plan.shows_contact(plan.find(id)));
    assert_eq!(shows, [true, true, false, false, false]);
}

#[test]
fn previews_share_their_geometry_though_only_some_show_the_particles() {
    let nodes = json!({
        "sand": { "type": "diffuse_contrast" },
        "shaded": { "type": "sun_shadow", "inputs": { "color": wire("sand") } },
        "deform": { "type": "deform", "inputs": { "grid_resolution": 16 } },
        "spray": { "type": "spray", "inputs": { "particle_count": 16 } },
        "scene": {
            "type": "scene",
            "inputs": { "surface": wire("shaded"), "lift": wire("deform.lift"), "particles": wire("spray") },
        },
    });
    let plan = plan(nodes, "scene");
    let mut evaluator = Evaluator::new(None);
    let settings = RenderSettings { quality: Quality::Thumbnail, samples: 1, ..RenderSettings::new([32, 18]) };
    for id in ["scene", "shaded", "scene"] {
        evaluator.draw(&plan, plan.find(id).unwrap(), &settings).unwrap();
    }
    assert_eq!(evaluator.renderer.work().geometry_passes, 1);
}

#[test]
fn shadows_are_traced_again_only_when_the_sun_turns() {
    let mut nodes = desert();
    nodes["shaded"] = json!({ "type": "sun_shadow", "inputs": { "color": wire("sand") } });
    nodes["scene"]["inputs"]["surface"] = wire("shaded");
    let new_view = WorkCounters { geometry_passes: 1, surface_passes: 1, ..WorkCounters::default() };
    assert_eq!(work_after(nodes.clone(), "scene", "camera_position", json!([40, 60, 90])), new_view);
    assert_eq!(work_after(nodes.clone(), "scene", "sun_elevation", json!(3)), new_view);
    assert_eq!(work_after(nodes, "scene", "sun_azimuth", json!(100)), WorkCounters { shadow_passes: 1, ..new_view });
}
