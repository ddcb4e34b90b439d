use glam::Vec2;
use proptest::prelude::*;
use serde_json::{Value as Json, json};

use super::*;

fn try_run(name: &str, terrains: &[&Heightfield], inputs: Json, cancel: bool) -> TerrainResult {
    let node = NODES.iter().find(|node| node.name == name).unwrap();
    let node_type = node.declare();
    let values: Vec<_> = (node_type.inputs.iter())
        .filter_map(|port| match &port.default {
            PortDefault::Value(default) => {
                Some((&*port.name, port.read(inputs.get(&port.name).unwrap_or(default)).unwrap()))
            }
            _ => None,
        })
        .collect();
    (node.run)(&TerrainInputs {
        settings: Settings(values.iter().map(|(name, value)| (*name, value)).collect()),
        terrains: terrains.iter().map(|&terrain| Arc::new(terrain.clone())).collect(),
        footprints: &[super::Footprint(vec![(0, 20.0), (1, 20.0)])],
        file: None,
        is_set: &|name| inputs.get(name).is_some(),
        warn: &|warning| panic!("{warning}"),
        cancel: &|| cancel,
        progress: &|_, _| (),
    })
}

pub fn run(name: &str, terrains: &[&Heightfield], inputs: Json) -> Heightfield {
    try_run(name, terrains, inputs, false).unwrap()
}

fn hills(seed: u32) -> Heightfield {
    run("heightfield", &[], json!({ "seed": seed, "resolution": 64 }))
}

pub fn total_height(field: &Heightfield) -> f64 {
    field.heights().iter().copied().map(f64::from).sum()
}

fn roughness(field: &Heightfield) -> f32 {
    let triples = field.heights().chunks(field.grid()[0]).flat_map(|row| row.windows(3));
    triples.map(|h| (h[0] - 2.0 * h[1] + h[2]).abs()).sum()
}

#[test]
fn a_heightfield_fills_its_range_and_depends_on_its_seed() {
    assert_eq!(hills(1).range(), [0.0, 30.0]);
    assert_eq!(hills(1), hills(1));
    assert_ne!(hills(1), hills(2));
}

#[test]
fn more_octaves_are_rougher_and_smoothing_undoes_it() {
    let one_octave = run("heightfield", &[], json!({ "resolution": 64, "octaves": 1 }));
    assert!(roughness(&hills(1)) > 3.0 * roughness(&one_octave));
    let smoothed = run("smooth", &[&hills(1)], json!({ "radius": 20 }));
    assert!(roughness(&smoothed) < roughness(&hills(1)) / 3.0);
    assert!((total_height(&smoothed) / total_height(&hills(1)) - 1.0).abs() < 0.01);
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let with_threads = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let terrain = run("heightfield", &[], json!({ "resolution": 200 }));
        let inputs = json!({ "particles": 9000, "steps": 20, "winds": [[30, 1], [200, 1]], "year": 8 });
        pool.install(|| ["erode", "dunes"].map(|name| run(name, &[&terrain], inputs.clone())))
    };
    assert!(with_threads(1) == with_threads(2) && with_threads(1) == with_threads(8));
}

#[test]
fn sand_moves_downwind() {
    let mound = Heightfield::from_fn(128, 128.0, |position| (-position.length_squared() / 400.0).exp());
    let moment = |field: &Heightfield| -> Vec2 {
        let offset = |index: usize| Vec2::new((index % 128) as f32, (index / 128) as f32) - 63.5;
        field.heights().iter().enumerate().map(|(index, &height)| offset(index) * height).sum()
    };
    for degrees in [0.0_f32, 90.0, 210.0] {
        let eroded = run("erode", &[&mound], json!({ "wind_direction": degrees, "particles": 4000 }));
        let drift = (moment(&eroded) - moment(&mound)).normalize();
        assert!(drift.dot(Vec2::from_angle(degrees.to_radians())) > 0.95, "{degrees}: {drift}");
    }
}

#[test]
fn erosion_stays_bounded_at_extreme_settings() {
    let harsh = json!({ "particles": 30_000, "capacity": 100, "erode_rate": 1, "deposit_rate": 1, "radius": 1, "lifetime": 100, "gravity": 100 });
    let wide = json!({ "particles": 20_000, "radius": 8, "capacity": 16, "erode_rate": 1 });
    for inputs in [json!({ "particles": 150_000 }), wide, harsh] {
        let [low, high] = run("erode", &[&hills(1)], inputs.clone()).range();
        assert!(low > -15.0 && high < 60.0, "{inputs}: {low} to {high}, from 0 to 30");
    }
}

#[test]
fn procedural_dunes_are_steeper_in_the_lee() {
    for (degrees, downwind) in [(0, Vec2::X), (-90, Vec2::NEG_Y)] {
        let dunes = run("dune_field", &[], json!({ "resolution": 256, "wind_direction": degrees }));
        let slopes = (-400..400).map(|step| dunes.sample(Vec2::splat(step as f32)).1.dot(downwind));
        assert!(slopes.map(|slope| slope.powi(3)).sum::<f32>() < -1.0);
    }
}

#[test]
fn a_ridge_and_a_peak_are_at_their_positions() {
    let plain = Heightfield::from_fn(201, 400.0, |_| 2.0);
    let ridge = run("ridge", &[&plain], json!({ "position": [40, -20], "height": 10, "direction": 90, "width": 30 }));
    let [summit, on_crest, foot] =
        [[40.0, -20.0], [40.0, 15.0], [75.0, -20.0]].map(|position| ridge.sample(position.into()).0);
    assert!((summit - 12.0).abs() < 0.5 && on_crest > 7.0 && (foot - 2.0).abs() < 1e-4, "{summit} {on_crest} {foot}");
    let peak = run("peak", &[], json!({ "resolution": 256, "position": [-2000, 900], "height": 500 }));
    assert!((peak.sample(Vec2::new(-2000.0, 900.0)).0 - 500.0).abs() < 25.0 && peak.sample(Vec2::ZERO).0 == 0.0);
}

#[test]
fn blending_joins_terrains_of_different_grids() {
    let a = Heightfield::from_fn(9, 80.0, |_| 2.0);
    let b = Heightfield::from_fn(5, 10.0, |_| 8.0);
    for (mode, amount, expected) in [("add", 1.0, 10.0), ("mix", 0.5, 5.0), ("max", 1.0, 8.0), ("min", 1.0, 2.0)] {
        let joined = run("blend", &[&a, &b], json!({ "mode": mode, "amount": amount }));
        assert_eq!(joined.grid(), [9; 2], "{mode}");
        assert!(joined.heights().iter().all(|height| (height - expected).abs() < 1e-4), "{mode}");
    }
}

#[test]
fn warping_moves_the_terrain_no_further_than_its_distance() {
    let ramp = Heightfield::from_fn(65, 400.0, |position| position.x);
    let warped = run("warp", &[&ramp], json!({ "distance": 10 }));
    let furthest = warped.heights().iter().zip(ramp.heights()).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max);
    assert!((5.0..=10.001).contains(&furthest), "{furthest}");
}

#[test]
fn sharpening_narrows_a_crest_and_steepens_nothing() {
    let round = Heightfield::from_fn(65, 64.0, |position| 20.0 - 0.5 * position.x.hypot(3.0));
    let sharp = run("sharpen", &[&round], json!({ "distance": 5, "detail": 4 }));
    let slope = |field: &Heightfield, x: f32| -field.sample(Vec2::new(x, 0.0)).1.x;
    assert!(slope(&round, 1.0) < 0.2 && slope(&sharp, 1.0) > 0.4 && slope(&sharp, 15.0) <= 0.5);
    assert_eq!(sharp.cell(), 0.25);
}

#[test]
fn a_clearing_is_level_wherever_it_is_put() {
    let dunes = run("dune_field", &[], json!({ "resolution": 128, "clearing": 150, "clearing_position": [300, -200] }));
    let highest_around = |centre: Vec2| {
        (0..36).map(|step| dunes.sample(centre + 30.0 * Vec2::from_angle(step as f32)).0).fold(0.0, f32::max)
    };
    assert!(highest_around(Vec2::new(300.0, -200.0)) < 0.01 && highest_around(Vec2::ZERO) > 1.0);
}

#[test]
fn a_seamless_terrain_tiles_without_a_step_and_keeps_its_middle() {
    let ramp = Heightfield::new([100, 60], 99.0, (0..6000).map(|index| (index % 100 + index / 100) as f32).collect());
    let tile = run("seamless", &[&ramp], json!({ "overlap": 0.2 }));
    assert!(!ramp.tiles() && tile.tiles());
    assert_eq!((tile.grid(), tile.cell()), ([80, 48], 1.0));
    assert!((tile.sample(Vec2::new(20.0, -9.0)).0 - ramp.sample(Vec2::new(20.0, -9.0)).0).abs() < 1e-3);
    let steepest = (-400..400).map(|step| tile.sample(Vec2::splat(0.25 * step as f32)).1.abs().max_element());
    assert!(steepest.fold(0.0, f32::max) < 6.0);
}

#[test]
fn a_slip_face_lies_at_the_angle_of_repose_in_the_lee_of_a_sharp_brink() {
    let mound = Heightfield::from_fn(241, 120.0, |position| 14.0 * (-position.length_squared() / 400.0).exp());
    for degrees in [0.0_f32, 90.0, 215.0] {
        let wind = Vec2::from_angle(degrees.to_radians());
        let dune = run("slip_faces", &[&mound], json!({ "wind_direction": degrees, "repose_angle": 33 }));
        // Degrees of climb, every half metre along the wind.
        let climbs: Vec<f32> =
            (-100..100).map(|step| dune.sample(0.5 * step as f32 * wind).1.dot(wind).atan().to_degrees()).collect();
        let face = climbs.iter().position(|&climb| climb < -31.0).unwrap();
        assert!(climbs[face..face + 20].iter().all(|climb| (climb + 33.0).abs() < 2.0), "{degrees}: {climbs:?}");
        assert!(climbs[face - 6] > 5.0, "{degrees}: the brink is round in {climbs:?}");
        assert!(climbs.iter().all(|&climb| climb < 19.0), "{degrees}: {climbs:?}");
    }
}

#[test]
fn every_node_keeps_the_shape_of_a_terrain_that_is_not_square() {
    let strip = Heightfield::new([40, 9], 39.0, (0..360).map(|index| (index % 7) as f32).collect());
    for node in NODES.iter().filter(|node| node.declare().inputs[0].ty == Type::Terrain && node.name != "seamless") {
        let extent = run(node.name, &[&strip, &strip], json!({ "steps": 3, "particles": 99 })).extent();
        assert!(extent.abs_diff_eq(strip.extent(), 0.7), "{}: {extent}", node.name);
    }
}

#[test]
fn every_node_stops_when_cancelled() {
    let terrain = hills(1);
    for node in &NODES {
        let result = try_run(node.name, &[&terrain, &terrain], json!({}), true);
        assert_eq!(result, Err(TerrainError::Cancelled), "{}", node.name);
    }
}

#[test]
fn dunes_that_are_cancelled_after_their_last_step_give_no_half_smoothed_result() {
    assert_eq!(try_run("dunes", &[&Heightfield::plain()], json!({ "steps": 0 }), true), Err(TerrainError::Cancelled));
}

#[test]
fn every_node_gives_finite_heights_at_each_limit_of_each_input() {
    let terrains = [run("heightfield", &[], json!({ "resolution": 16 })), Heightfield::plain()];
    for node in &NODES {
        for port in node.declare().inputs.iter().filter(|port| port.ty.is_numeric() && !port.ty.is_integer()) {
            for limit in port.limits.unwrap_or([-3e38, 3e38]) {
                for terrain in &terrains {
                    let mut inputs = json!({ "resolution": 16, "particles": 300, "steps": 5 });
                    inputs[&port.name] = json!(limit);
                    let field = run(node.name, &[terrain, terrain], inputs);
                    let is_finite = field.heights().iter().all(|height| height.is_finite());
                    assert!(is_finite, "{}.{} = {limit} on {:?} points", node.name, port.name, terrain.grid());
                }
            }
        }
    }
}

proptest! {
    #![proptest_config(crate::testing::fixed_seed_config(24))]

    #[test]
    fn erosion_conserves_sand(
        seed in 0..99_u32, wind in -180.0..180.0, radius in 0.0..9.0, inertia in 0.0..0.3,
        capacity in 0.0..100.0, gravity in 0.0..100.0, rate in 0.05..1.0,
    ) {
        let before = hills(seed);
        let after = run("erode", &[&before], json!({
            "particles": 3000, "wind_direction": wind, "radius": radius, "inertia": inertia,
            "capacity": capacity, "gravity": gravity, "erode_rate": rate, "deposit_rate": rate,
        }));
        prop_assert_ne!(&after, &before);
        prop_assert!((total_height(&after) / total_height(&before) - 1.0).abs() < 1e-4);
    }
}
