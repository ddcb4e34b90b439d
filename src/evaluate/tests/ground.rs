//! The ground on the GPU: its shape, its mesh and its shadows.

use std::sync::Arc;

use glam::{Vec2, Vec3, Vec3Swizzles};
use image::Rgba32FImage;
use serde_json::{Value as Json, json};

use crate::compile::passes::Subject;
use crate::compile::{Camera, Plan, Socket};
use crate::evaluate::terrain_set::BuiltTerrain;
use crate::evaluate::{Area, Encoding, Evaluator, RenderSettings, TerrainSet};
use crate::terrain::{Ground, Heightfield};
use crate::testing::{plan, wire};
use crate::tools::probe;

/// A scene with given heights.
struct Fixture {
    plan: Plan,
    terrain_set: TerrainSet,
    evaluator: Evaluator,
}

impl Fixture {
    fn new(terrain: Heightfield, backdrop: Option<Heightfield>, mut scene_inputs: Json) -> Self {
        scene_inputs["terrain"] = wire("terrain");
        if backdrop.is_some() {
            scene_inputs["backdrop"] = wire("backdrop");
        }
        let nodes = json!({
            "terrain": { "type": "heightfield" },
            "backdrop": { "type": "heightfield", "inputs": { "seed": 99 } },
            "point": { "type": "surface_inputs" },
            "scene": { "type": "scene", "inputs": scene_inputs },
        });
        let plan = plan(nodes, "scene");
        let built = |id, field| {
            let key = plan[plan.find(id).unwrap()].value_hash;
            (key, Ok(BuiltTerrain::complete(Arc::new(field), key)))
        };
        let terrain_set = [built("terrain", terrain)].into_iter().chain(backdrop.map(|field| built("backdrop", field)));
        Self { terrain_set: terrain_set.collect(), plan, evaluator: Evaluator::new(None) }
    }

    fn ground(&self) -> Ground {
        self.terrain_set.ground(&self.plan, &self.plan.scene(self.plan.main_scene())).unwrap().0
    }

    /// An output of `surface_inputs` at each texel's centre.
    fn bake(&mut self, output: &str, area: Area) -> Vec<(Vec2, Vec3)> {
        let point = self.plan.find("point").unwrap();
        let subject = Subject::Bake(Socket::Output(point, self.plan[point].node_type.output(Some(output)).unwrap()));
        let settings = RenderSettings::new(area.size);
        let mut evaluation = self.evaluator.on(&self.terrain_set, &self.plan, &settings);
        let size = Vec2::from(area.size.map(|side| side as f32));
        let texel = |(index, value): (u32, &[f32])| {
            let uv = (Vec2::new((index % area.size[0]) as f32, (index / area.size[0]) as f32) + 0.5) / size;
            (area.centre + (uv - 0.5) * area.extent, Vec3::from_slice(value))
        };
        (0..).zip(evaluation.drawing(subject).unwrap().bake(area, 1.0).unwrap().chunks(4)).map(texel).collect()
    }

    /// An output of `surface_inputs` at one pixel.
    fn probe(&mut self, output: &str, settings: &RenderSettings, pixel: [u32; 2]) -> Vec3 {
        let values = probe(&mut self.evaluator.on(&self.terrain_set, &self.plan, settings), pixel).unwrap();
        Vec3::from_slice(&values.iter().find(|value| value.output == output).unwrap().numbers)
    }

    fn draw(&mut self, settings: &RenderSettings) -> Rgba32FImage {
        let scene = self.plan.find("scene").unwrap();
        self.evaluator.on(&self.terrain_set, &self.plan, settings).image(scene).unwrap().into_rgba32f()
    }
}

fn seen_from(position: Vec3, target: Vec3, size: [u32; 2]) -> RenderSettings {
    let camera = Some(Camera { position, target, fov: 50.0, is_relative: false });
    RenderSettings { camera, samples: 1, encoding: Encoding::Linear, ..RenderSettings::new(size) }
}

fn hills() -> Heightfield {
    Heightfield::from_fn(101, 200.0, |at| 4.0 * (at.x / 9.0).sin() * (at.y / 7.0).cos() + 0.05 * at.x)
}

fn normal(gradient: Vec2) -> Vec3 {
    Vec3::new(-gradient.x, 1.0, -gradient.y).normalize()
}

#[test]
fn the_gpu_has_the_heights_and_slopes_of_the_cpu_in_every_copy_and_on_the_plain() {
    let wave = |metres: f32| (metres * std::f32::consts::TAU / 64.0).sin();
    let tiling = Heightfield::from_fn(64, 63.0, |at| 3.0 * wave(at.x + 5.0) + wave(2.0 * at.y));
    let narrow = Heightfield::new([41, 7], 80.0, (0..41 * 7).map(|index| (index % 11) as f32).collect());
    assert!(tiling.tiles() && !hills().tiles());
    for (terrain, backdrop, beyond) in
        [(hills(), None, "repeat"), (tiling, Some(hills()), "repeat"), (narrow, Some(hills()), "plain")]
    {
        let mut fixture = Fixture::new(terrain, backdrop, json!({ "beyond": beyond }));
        let ground = fixture.ground();
        let area = Area { centre: Vec2::new(13.3, -7.1), extent: Vec2::new(701.0, 451.0), size: [97, 89] };
        for ((at, position), (_, found)) in fixture.bake("position", area).into_iter().zip(fixture.bake("normal", area))
        {
            let (height, gradient) = ground.sample(at);
            assert!((position.y - height).abs() < 2e-3, "{beyond} at {at}: {} and {height}", position.y);
            assert!(found.abs_diff_eq(normal(gradient), 2e-3), "{beyond} at {at}: {found} and {gradient}");
        }
    }
}

#[test]
fn no_sky_shows_through_the_ground_from_any_height() {
    let mut fixture = Fixture::new(hills(), None, json!({ "surface": 1, "sky": 0 }));
    for altitude in [0.0, 2.0, 30.0, 300.0, 2000.0] {
        for place in [Vec2::new(3.3, -5.7), Vec2::new(-8191.3, 4100.9)] {
            let eye = Vec3::new(place.x, fixture.ground().sample(place).0 + altitude, place.y);
            let picture = fixture.draw(&seen_from(eye, eye + Vec3::new(8.0, -3.0, 5.0), [960, 540]));
            let is_ground = |x, y| picture.get_pixel(x, y)[0] > 0.5;
            let holes = (0..960).flat_map(|x| (1..540).map(move |y| (x, y)));
            let holes = holes.filter(|&(x, y)| is_ground(x, y - 1) && !is_ground(x, y)).count();
            assert!(holes == 0 && is_ground(480, 539), "{holes} holes from {eye}");
        }
    }
}

#[test]
fn the_ground_does_not_pop_as_the_eye_comes_down() {
    let mut fixture = Fixture::new(hills(), None, json!({}));
    let altitudes = std::iter::successors(Some(2000.0), |altitude| Some(altitude * 0.99).filter(|next| *next > 12.0));
    let height_from = |altitude| {
        let settings = seen_from(Vec3::new(14.3, altitude, 0.7), Vec3::new(14.3, 0.0, 0.7), [3, 3]);
        let settings =
            RenderSettings { camera: settings.camera.map(|camera| Camera { fov: 0.1, ..camera }), ..settings };
        fixture.probe("position", &settings, [1, 1]).y
    };
    let heights: Vec<f32> = altitudes.map(height_from).collect();
    let largest_step = heights.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f32::max);
    let whole_change = heights[heights.len() - 1] - heights[0];
    assert!(whole_change > 2.0 && largest_step < 0.05 * whole_change, "{largest_step} of {whole_change}");
}

#[test]
fn close_to_the_ground_each_pixel_has_the_normal_of_the_spline() {
    let mut fixture = Fixture::new(hills(), None, json!({}));
    let ground = fixture.ground();
    let settings = seen_from(Vec3::new(14.0, 0.0, 0.0), Vec3::new(18.0, 1.0, 2.0), [64, 36]);
    for x in (0..64).step_by(5) {
        let at = fixture.probe("position", &settings, [x, 30]).xz();
        let expected = normal(ground.sample(at).1);
        assert!(fixture.probe("normal", &settings, [x, 30]).abs_diff_eq(expected, 2e-4), "at {at}");
    }
}

/// The sunlight along a line from the sunny side of a ridge of this height, over its crest at 0, onto the plain.
fn sunlight_across_ridge(height: f32, is_backdrop: bool) -> Vec<(f32, f32)> {
    let ridge = Heightfield::from_fn(401, 400.0, |at| (height - 0.65 * at.x.abs()).max(0.0));
    let flat = Heightfield::from_fn(2, 400.0, |_| 0.0);
    let (terrain, backdrop) = if is_backdrop { (flat, Some(ridge)) } else { (ridge, None) };
    let mut fixture = Fixture::new(terrain, backdrop, json!({ "sun_azimuth": 180, "sun_elevation": 15 }));
    let area = Area { centre: Vec2::new(80.0, 0.0), extent: Vec2::new(200.0, 1.0), size: [2000, 1] };
    fixture.bake("shadow", area).into_iter().map(|(at, value)| (at.x, value.x)).collect()
}

#[test]
fn a_shadow_is_crisp_at_its_crest_and_softer_the_farther_it_falls() {
    let far_edge_width = |height: f32, is_backdrop| {
        let line = sunlight_across_ridge(height, is_backdrop);
        let partly_lit = line.iter().filter(|(_, light)| (0.05..0.95).contains(light)).map(|(x, _)| *x);
        let (at_crest, far): (Vec<f32>, Vec<f32>) = partly_lit.partition(|x| *x < 4.0);
        let start = line.iter().find(|(_, light)| *light < 0.5).unwrap().0;
        assert!(at_crest.len() <= 4 && (0.0..1.0).contains(&start), "{start}, {at_crest:?}");

        let end = line.iter().rfind(|(_, light)| *light < 0.5).unwrap().0;
        let expected_end = height / 15_f32.to_radians().tan();
        assert!((end / expected_end - 1.0).abs() < 0.08, "it ends at {end}, not at {expected_end}");
        let is_banded = line.windows(2).any(|pair| pair[0].0 > 4.0 && pair[1].1 < pair[0].1 - 0.005);
        assert!(!is_banded);
        far[far.len() - 1] - far[0]
    };
    for is_backdrop in [false, true] {
        assert!((2.5..3.5).contains(&(far_edge_width(30.0, is_backdrop) / far_edge_width(10.0, is_backdrop))));
    }
}
