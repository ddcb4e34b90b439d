//! Each surface formula, run on the GPU and compared with the mathematics done here in `f64`.

use glam::{DVec3, dvec3};
use serde_json::{Value as Json, json};

use crate::test_dir::{TestDir, node, wire};

/// Nodes with the value that each must give.
#[derive(Default)]
struct Cases(Vec<(Json, Vec<f64>)>);

impl Cases {
    fn add(&mut self, kind: &str, inputs: Json, expected: impl Into<Vec<f64>>) {
        self.0.push((node(kind, inputs), expected.into()));
    }

    fn verify(self) {
        let mut nodes: Json =
            self.0.iter().enumerate().map(|(index, (node, _))| (index.to_string(), node.clone())).collect();
        nodes["scene"] = node("scene", json!({}));
        let values = TestDir::with_graph(nodes).json("probe g.json --size 16x9");
        for (index, (node, expected)) in self.0.iter().enumerate() {
            let found: Vec<f64> = serde_json::from_value(values[index.to_string()]["out"].clone()).expect("no NaN");
            let is_close = |(a, b): (&f64, &f64)| (a - b).abs() < 3e-4 * b.abs().max(1.0);
            assert!(
                found.len() == expected.len() && found.iter().zip(expected).all(is_close),
                "{node}: {found:?}, not {expected:?}"
            );
        }
    }
}

fn list(vector: DVec3) -> [f64; 3] {
    vector.to_array()
}

fn sat(x: f64) -> f64 {
    x.clamp(0.0, 1.0)
}

fn nlerp(a: DVec3, b: DVec3, t: f64) -> DVec3 {
    a.lerp(b, t).normalize()
}

const COLOR: DVec3 = dvec3(0.9, 0.5, 2.0);

/// Normals from level to steep, each with a light and a view.
fn directions() -> impl Iterator<Item = [DVec3; 3]> {
    let normals = [DVec3::Y, dvec3(0.2, 1.0, -0.1), dvec3(-0.4, 1.0, 0.3), dvec3(1.0, 1.0, 0.2), dvec3(0.0, 0.6, -1.0)];
    let pairs = [[dvec3(1.0, 0.4, 0.1), dvec3(-1.0, 0.3, 0.0)], [dvec3(-0.3, 0.1, 1.0), dvec3(0.5, 1.0, 0.4)]];
    normals.into_iter().flat_map(move |normal| pairs.map(|[light, view]| [normal, light, view].map(DVec3::normalize)))
}

#[test]
fn diffuse_contrast_flattens_the_normal_without_restoring_its_length() {
    let mut cases = Cases::default();
    let shadow = dvec3(0.1, 0.2, 0.3);
    for [n, l, _] in directions() {
        let mut inputs =
            json!({ "normal": list(n), "light": list(l), "lit_color": list(COLOR), "shadow_color": list(shadow) });
        cases.add(
            "diffuse_contrast",
            inputs.clone(),
            list(shadow.lerp(COLOR, sat(4.0 * (n * dvec3(1.0, 0.3, 1.0)).dot(l)))),
        );
        inputs["gain"] = json!(1);
        inputs["y_scale"] = json!(1);
        cases.add("diffuse_contrast", inputs, list(shadow.lerp(COLOR, sat(n.dot(l)))));
    }
    cases.verify();
}

#[test]
fn rim_and_ocean_follow_their_formulas() {
    let mut cases = Cases::default();
    for [n, l, v] in directions() {
        let mut inputs =
            json!({ "normal": list(n), "view": list(v), "color": list(COLOR), "power": 2.5, "strength": 1.7 });
        cases.add("rim", inputs.clone(), list(COLOR * sat((1.0 - sat(n.dot(v))).powf(2.5) * 1.7)));
        inputs["light"] = json!(list(l));
        cases.add("ocean", inputs, list(COLOR * n.dot((v + l).normalize()).max(0.0).powf(2.5) * 1.7));
    }
    cases.verify();
}

#[test]
fn oren_nayar_matches_the_form_with_angles() {
    let mut cases = Cases::default();
    for [n, l, v] in directions().filter(|[n, l, v]| n.dot(*l) > 0.0 && n.dot(*v) > 0.0) {
        for roughness in [0.0_f64, 0.8] {
            let variance = roughness.powi(2);
            let angles = [n.angle_between(l), n.angle_between(v)];
            let azimuth = l.reject_from(n).normalize().dot(v.reject_from(n).normalize());
            let lobe = azimuth.max(0.0) * angles[0].max(angles[1]).sin() * angles[0].min(angles[1]).tan();
            let light =
                n.dot(l) * (1.0 - 0.5 * variance / (variance + 0.33) + 0.45 * variance / (variance + 0.09) * lobe);
            let inputs = json!({ "normal": list(n), "light": list(l), "view": list(v), "lit_color": 1, "shadow_color": 0, "roughness": roughness });
            cases.add("oren_nayar", inputs, [light; 3]);
        }
    }
    cases.verify();
}

#[test]
fn snow_glows_past_the_edge_of_shade_and_not_in_deep_shade() {
    let mut cases = Cases::default();
    for (light, glow) in [([1.0, 0.0, 0.0], 1.0 / 3.0), ([0.0, 1.0, 0.0], 0.0), ([0.6, -0.8, 0.0], 0.0)] {
        let inputs =
            json!({ "normal": [0, 1, 0], "view": [0, 1, 0], "light": light, "color": 1, "wrap": 0.5, "strength": 1 });
        cases.add("translucency", inputs, [glow; 3]);
    }
    cases.verify();
}

#[test]
fn opposed_and_zero_vectors_give_no_nan() {
    let mut cases = Cases::default();
    let up = [0, 1, 0];
    let down = [0, -1, 0];
    cases.add("ocean", json!({ "light": up, "view": down }), [0.0; 3]);
    cases.add("ocean", json!({ "normal": down, "light": up, "view": up, "power": 0.5 }), [0.0; 3]);
    cases.add("rim", json!({ "normal": up, "view": up, "power": 0, "color": 1, "strength": 1 }), [1.0; 3]);
    cases.add("rim", json!({ "normal": up, "view": up, "power": -1 }), [0.0; 3]);
    cases.add("glitter", json!({ "normal": 0, "light": 0, "view": 0 }), [0.0; 3]);
    cases.add("grain_normal", json!({ "normal": 0, "strength": 0 }), [0.0; 3]);
    cases.add(
        "ripple_blend",
        json!({ "normal": [1, 0, 0], "strength": 0, "direction_power": 0, "wavelength": 0 }),
        [1.0, 0.0, 0.0],
    );
    cases.add("normalize", json!({ "vector": 0 }), [0.0, 1.0, 0.0]);
    cases.verify();
}

#[test]
fn ripples_blend_by_steepness_and_direction_in_the_frame_of_the_normal() {
    let mut cases = Cases::default();
    let maps = [dvec3(0.0, 0.2, 1.0), dvec3(0.3, 0.0, 1.0), dvec3(0.1, -0.6, 1.0), dvec3(-0.7, 0.1, 1.0)];
    let [shallow_x, shallow_z, steep_x, steep_z] = maps.map(DVec3::normalize);
    for [n, ..] in directions().step_by(2) {
        let steepness = 1.0 - sat(n.y).powf(3.0);
        let x = sat(2.0 * n.x.abs()) * 2.0 - 1.0;
        let xness = 0.5 + 0.5 * x.signum() * x.abs().powf(1.0 / 2.0);
        let s = nlerp(nlerp(shallow_z, shallow_x, xness), nlerp(steep_z, steep_x, xness), steepness);
        let tangent = n.cross(DVec3::Z).normalize();
        let on_ground = s.x * tangent + s.y * tangent.cross(n) + s.z * n;
        let inputs = json!({
            "normal": list(n), "strength": 0.7, "steepness_power": 3, "direction_power": 2,
            "shallow_x": list(shallow_x), "shallow_z": list(shallow_z), "steep_x": list(steep_x), "steep_z": list(steep_z),
        });
        cases.add("ripple_blend", inputs, list(nlerp(n, on_ground, 0.7)));
        // A flat map must leave any slope as it is.
        let flat = [0, 0, 1];
        let inputs = json!({ "normal": list(n), "strength": 1, "shallow_x": flat, "shallow_z": flat, "steep_x": flat, "steep_z": flat });
        cases.add("ripple_blend", inputs, list(n));
    }
    cases.verify();
}

#[test]
fn glitter_reflects_the_ray_that_comes_from_the_sun() {
    let mut cases = Cases::default();
    let light = dvec3(0.6, 0.8, 0.0);
    let mirrored = dvec3(-0.6, 0.8, 0.0);
    let near = dvec3(-0.8, 0.6, 0.0);
    for (view, threshold, fraction) in
        [(mirrored, 0.99, 1.0), (near, 0.9, 0.96), (near, 0.97, 0.0), (-mirrored, 0.5, 0.0)]
    {
        let inputs = json!({
            "normal": [0, 1, 0], "spread": 0, "light": list(light), "view": list(view),
            "color": list(COLOR), "threshold": threshold, "strength": 5,
        });
        cases.add("glitter", inputs, list(COLOR * fraction * 5.0));
    }
    cases.verify();
}

#[test]
fn a_grain_turns_the_normal_toward_its_own_by_the_strength() {
    let normal = dvec3(0.3, 1.0, -0.2).normalize();
    let grain = |strength: f64| node("grain_normal", json!({ "normal": list(normal), "strength": strength }));
    let nodes = json!({ "full": grain(1.0), "slight": grain(0.1), "scene": node("scene", json!({})) });
    let values = TestDir::with_graph(nodes).json("probe g.json");
    let [full, slight] =
        ["full", "slight"].map(|id| DVec3::from_array(serde_json::from_value(values[id]["out"].clone()).unwrap()));
    assert!(full.is_normalized() && full.distance(normal) > 0.01);
    assert!(slight.abs_diff_eq(nlerp(normal, full, 0.1), 1e-5));
}

#[test]
fn gaussian_grains_face_the_normal_and_uniform_ones_face_every_way() {
    let view = node("scene", json!({ "camera_position": [0, 10, 0.01] }));
    let dir = TestDir::with_graph(json!({ "grain": node("grain_normal", json!({ "strength": 1 })), "scene": view }));
    let mean = |distribution: &str| {
        let grains =
            dir.exr(&format!("g.json --node grain --size 128x128 --samples 1 --set grain.distribution={distribution}"));
        grains.pixels().map(|pixel| dvec3(pixel[0].into(), pixel[1].into(), pixel[2].into())).sum::<DVec3>() / 16384.0
    };
    // The mean direction of a unit Gaussian that is moved one unit up has the length sqrt(2 / (pi e)).
    assert!(mean("gaussian").abs_diff_eq(dvec3(0.0, 0.4839, 0.0), 0.04));
    assert!(mean("uniform").length() < 0.05);
}

#[test]
fn the_maths_nodes_give_the_expected_values() {
    let mut cases = Cases::default();
    let a = [0.5, 2.0, -1.0];
    let b = [4.0, 0.0, 3.0];
    for (mode, expected) in [("max", [4.0, 2.0, 3.0]), ("add", [4.5, 2.0, 2.0]), ("multiply", [2.0, 0.0, -3.0])] {
        cases.add("combine", json!({ "a": a, "b": b, "mode": mode }), expected);
    }
    for (operation, expected) in
        [("subtract", [-3.5, 2.0, -4.0]), ("divide", [0.125, 0.0, -1.0 / 3.0]), ("power", [0.0625, 1.0, 0.0])]
    {
        cases.add("arithmetic", json!({ "a": a, "b": b, "operation": operation }), expected);
    }
    cases.add("saturate", json!({ "value": a }), [0.5, 1.0, 0.0]);
    cases.add("mix", json!({ "a": 1, "b": b, "amount": 0.25 }), [1.75, 0.75, 1.5]);
    cases.add("remap", json!({ "value": 3, "from_high": 4, "to_low": 10, "to_high": 20 }), [17.5]);
    cases.add("remap", json!({ "value": 3, "clamped": false, "to_high": 2 }), [6.0]);
    cases.add("join", json!({ "x": 1, "y": 2, "z": 3 }), [1.0, 2.0, 3.0]);
    cases.add("dot", json!({ "a": a, "b": b }), [-1.0]);
    cases.add("color", json!({ "value": "#FF8000" }), [1.0, 0.215_86, 0.0]);
    cases.add("color_ramp", json!({ "value": 0.75, "middle": a, "high": b }), [2.25, 1.0, 1.0]);
    cases.add("slope_mask", json!({ "normal": list(dvec3(1.0, 1.0, 0.0).normalize()), "low": 30, "high": 60 }), [0.5]);
    cases.add("height_mask", json!({ "position": [0, 10, 0], "low": 0, "high": 40 }), [0.156_25]);
    cases.verify();
}

#[test]
fn the_surface_is_in_world_space_with_the_documented_axes() {
    let scene = json!({ "camera_position": [3, 4, 7], "camera_target": [0, 0, 7], "sun_azimuth": 90, "sun_elevation": 30, "fov": 90 });
    let dir = TestDir::with_graph(json!({ "at": node("surface_inputs", json!({})), "scene": node("scene", scene) }));
    let found = &dir.json("probe g.json --size 101x101 --time 2.5")["at"];
    let expected = json!({
        "position": [0, 0, 7], "normal": [0, 1, 0], "view": [0.6, 0.8, 0], "light": [0, 0.5, 0.866],
        "distance": [5], "footprint": [0.099], "shadow": [1], "time": [2.5],
    });
    for (name, numbers) in expected.as_object().unwrap() {
        let pairs = numbers.as_array().unwrap().iter().zip(found[name].as_array().unwrap());
        assert!(
            pairs.into_iter().all(|(a, b)| (a.as_f64().unwrap() - b.as_f64().unwrap()).abs() < 5e-3),
            "{name}: {found}"
        );
    }
}

#[test]
fn a_bypassed_node_passes_its_input_through_and_a_bypassed_light_is_dark() {
    let dir = TestDir::with_graph(json!({
        "grain": node("grain_normal", json!({ "normal": [0.6, 0.8, 0] })),
        "parts": node("split", json!({ "vector": wire("grain") })),
        "rim": node("rim", json!({ "power": 1 })),
        "scene": node("scene", json!({})),
    }));
    let values = dir.json("probe g.json --set grain.bypass=true --set rim.bypass=true");
    assert_eq!(values["parts"], json!({ "x": [0.6], "y": [0.8], "z": [0.0] }));
    assert_eq!(values["rim"]["out"], json!([0.0, 0.0, 0.0]));
}

#[test]
fn a_zero_value_constructor_can_be_part_of_a_longer_vector() {
    let dir = TestDir::with_graph(json!({ "n": node("n", json!({})), "scene": node("scene", json!({})) }));
    let code = "fn n() -> vec4f { let dark = Color(); return vec4f(dark, 1.0) + vec4f(2.0, vec2<f32>(), 3.0); }";
    dir.write("shaders/nodes/n.wgsl", code);
    assert_eq!(dir.json("probe g.json --size 16x9")["n"]["out"], json!([2.0, 0.0, 0.0, 4.0]));
}
