use proptest::prelude::*;
use serde_json::Value as Json;

use super::*;
use crate::terrain::Heightfield;
use crate::terrain::nodes::tests::{run, total_height};

/// A plain of one-metre cells.
fn plain(side: usize) -> Heightfield {
    Heightfield::from_fn(side, (side - 1) as f32, |_| 0.0)
}

fn grow(side: usize, inputs: Json) -> Heightfield {
    run("dunes", &[&plain(side)], inputs)
}

fn gradients(field: &Heightfield) -> impl Iterator<Item = Vec2> {
    let side = field.grid()[0];
    (0..side * side).map(move |index| field.sample(Vec2::new((index % side) as f32, (index / side) as f32)).1)
}

/// The direction in which the terrain varies most, which is perpendicular to its crests, and its coherence.
fn across_crests(field: &Heightfield) -> (Vec2, f32) {
    let doubled: Vec2 = gradients(field).map(|slope| slope.rotate(slope)).sum();
    let total: f32 = gradients(field).map(Vec2::length_squared).sum();
    (Vec2::from_angle(doubled.to_angle() / 2.0), doubled.length() / total)
}

/// The steepest slope in degrees from any cell with sand on it down to one of its eight neighbours.
fn steepest_sand(field: &Heightfield, bedrock: &Heightfield) -> f32 {
    let [columns, rows] = field.grid();
    let top = field.heights();
    let slope = |from: usize, to: usize| {
        let distance = (from % columns).abs_diff(to % columns).pow(2) + (from / columns).abs_diff(to / columns).pow(2);
        (top[from] - top[to]) / (distance.max(1) as f32).sqrt() / field.cell()
    };
    let around = |x: usize, z: usize| {
        (z.saturating_sub(1)..rows.min(z + 2))
            .flat_map(move |z| (x.saturating_sub(1)..columns.min(x + 2)).map(move |x| z * columns + x))
    };
    let sandy = (0..top.len()).filter(|&index| top[index] - bedrock.heights()[index] > 1e-4);
    let slopes = sandy.flat_map(|from| around(from % columns, from / columns).map(move |to| slope(from, to)));
    slopes.fold(0.0, f32::max).atan().to_degrees()
}

#[test]
fn ridges_are_perpendicular_to_the_wind_and_are_steeper_in_its_lee() {
    for degrees in [0.0_f32, 30.0, 45.0, 250.0] {
        let field = grow(256, json!({ "winds": [[degrees, 1]] }));
        let wind = Vec2::from_angle(degrees.to_radians());
        let (across, coherence) = across_crests(&field);
        assert!(across.dot(wind).abs() > 10_f32.to_radians().cos(), "{degrees}: {across}");
        assert!(coherence > 0.4, "{degrees}: {coherence}");
        let (lee, windward): (Vec<f32>, Vec<f32>) =
            gradients(&field).map(|slope| slope.dot(wind)).partition(|rise| *rise < 0.0);
        let mean = |slopes: &[f32], power| {
            slopes.iter().map(|slope| slope.abs().powi(power)).sum::<f32>() / slopes.len() as f32
        };
        let ratios = [1, 4].map(|power| (mean(&lee, power) / mean(&windward, power)).powf(1.0 / power as f32));
        assert!(ratios[0] > 1.05 && ratios[1] > 1.25, "{degrees}: {ratios:?}");
        assert!(field.tiles() && gradients(&field).all(|slope| slope.length().atan().to_degrees() < 35.0));
    }
}

#[test]
fn scarce_sand_gathers_in_barchans_that_travel_downwind() {
    for degrees in [0.0_f32, 120.0] {
        let [before, after] =
            [600, 630].map(|steps| grow(192, json!({ "sand_depth": 0.3, "steps": steps, "winds": [[degrees, 1]] })));
        let bare = before.heights().iter().filter(|depth| **depth < 0.15).count();
        assert!(bare > 192 * 192 / 2 && before.range()[1] > 2.5, "{degrees}: {bare}, {:?}", before.range());

        let overlap = |shift: Vec2| {
            before.map(|position, height| height * after.sample(position + shift).0).heights().iter().sum::<f32>()
        };
        let shifts = (0..24).map(|turn| 6.0 * Vec2::from_angle((turn as f32 * 15.0).to_radians()));
        let best = shifts.max_by(|a, b| overlap(*a).total_cmp(&overlap(*b))).unwrap();
        assert!(best.angle_to(Vec2::from_angle(degrees.to_radians())).abs() < 0.3, "{degrees}: {best}");
    }
}

#[test]
fn two_winds_far_apart_make_dunes_along_their_resultant() {
    let (across, coherence) =
        across_crests(&grow(192, json!({ "sand_depth": 2, "steps": 1000, "winds": [[-50, 1], [90, 1]] })));
    assert!(across.dot(Vec2::from_angle(20_f32.to_radians())).abs() < 0.2 && coherence > 0.4, "{across}, {coherence}");
}

#[test]
fn each_wind_blows_for_its_fraction_of_the_time() {
    let winds = [Vec2::new(0.0, 3.0), Vec2::new(90.0, 0.0), Vec2::new(180.0, 0.1)];
    let backward = (0..3100).filter(|&step| wind_at(step, 10, &winds).x < 0.5).count();
    assert!((97..=103).contains(&backward), "{backward}");
}

proptest! {
    #![proptest_config(crate::testing::fixed_seed_config(48))]

    #[test]
    fn sand_is_conserved_and_rests_below_its_angle_on_any_bedrock(
        seed in 0..99_u32, columns in 2..70_usize, rows in 2..140_usize, relief in 0.0..60.0_f32, depth in 0.01..12.0_f64,
        repose in 10.0..75.0_f32, steps in 0..40, smoothing in 0.0..4.0, winds in prop::collection::vec((-360.0..360.0, 0.1..5.0), 1..4),
    ) {
        let level = Heightfield::new([columns, rows], columns.max(rows) as f32, vec![0.0; columns * rows]);
        let bedrock = level.map(|Vec2 { x, y }, _| relief * ((x / 9.0).sin() * (y / 14.0).cos() + x / 80.0));
        let field = run("dunes", &[&bedrock], json!({
            "seed": seed, "sand_depth": depth, "repose_angle": repose, "steps": steps, "smoothing": smoothing, "winds": winds, "year": 9,
        }));
        let deposited = field.height_above(&bedrock);
        prop_assert!(deposited.range()[0] >= 0.0);
        prop_assert!((total_height(&deposited) / (depth * (columns * rows) as f64) - 1.0).abs() < 1e-4);
        prop_assert!(steepest_sand(&field, &bedrock) < repose + 2.0);
    }
}
