//! Walks and runs, on a plain and over a hill.

use std::f32::consts::FRAC_PI_2;
use std::sync::Arc;

use glam::Vec2;
use serde_json::json;

use super::*;
use crate::library::{Port, Type};
use crate::terrain::Heightfield;

const GAIT: Gait =
    Gait { speed: 2.0, slide_slope: 0.3, slide_speed: 9.0, lean: 1.0, tilt: 0.0, sink: 0.0, radius: 0.0 };
const FROM_START: Timing = Timing::Speed { start: 0.0, distance: 0.0, keys: None };

/// A ridge along Z, with faces of 27°.
fn ground(height: f32) -> Ground {
    Ground::repeating(Arc::new(Heightfield::from_fn(129, 256.0, |at| (height - 0.5 * at.x.abs()).max(0.0))))
}

fn path(points: &[[f32; 2]]) -> Path {
    Path::through(&points.iter().copied().map(Vec2::from).collect::<Vec<_>>())
}

fn keyframes(keys: serde_json::Value) -> Keyframes<[f64; 4]> {
    Port::new("", Type::Number, "").read(&json!({ "keys": keys })).unwrap().keyframes().unwrap().clone()
}

#[test]
fn it_walks_up_a_hill_slides_down_it_and_walks_on() {
    let motion = Motion::along(&path(&[[-30.0, 0.0], [100.0, 0.0]]), FROM_START, GAIT, &ground(15.0));
    let passing = |x: f32| *motion.poses.iter().find(|pose| pose.position.x > x).unwrap();
    let [up, down, after] = [-10.0, 25.0, 80.0].map(passing);
    assert!((up.velocity - Vec3::new(2.0, 1.0, 0.0)).length() < 0.01 && (up.position.y - 10.0).abs() < 0.05);
    assert!((down.velocity.x - 9.0).abs() < 0.01 && (after.velocity.x - 2.0).abs() < 0.01);
    assert!(up.slide == 0.0 && down.slide > 0.99 && after.slide < 0.01);
}

#[test]
fn it_faces_its_way_and_leans_into_a_bend() {
    let circle: Vec<[f32; 2]> =
        (0..20).map(|step| (4.0 * Vec2::from_angle(0.3 * step as f32 - FRAC_PI_2)).into()).collect();
    let pose = Motion::along(&path(&circle), FROM_START, GAIT, &ground(0.0)).at(5.0);
    assert!((pose.rotation * Vec3::X).angle_between(pose.velocity) < 0.12);
    // The tangent of the angle is v² / (r g).
    let inward = (pose.rotation * Vec3::Y).dot(-pose.position.normalize());
    assert!((inward - 4.0 / (4.0 * 9.81)).abs() < 0.02, "{inward}");
}

#[test]
fn a_ball_rolls_without_slipping() {
    let motion =
        Motion::along(&path(&[[0.0, 0.0], [0.0, 9.0]]), FROM_START, Gait { radius: 1.0, ..GAIT }, &ground(0.0));
    // After half a turn, its top touches the ground.
    let top = motion.to_world(&motion.at(FRAC_PI_2), 2.0 * Vec3::Y);
    assert!(top.abs_diff_eq(Vec3::new(0.0, 0.0, 2.0 * FRAC_PI_2), 0.01), "{top}");
}

#[test]
fn keyframes_of_its_speed_are_summed_and_it_waits_while_that_is_zero() {
    let keys = keyframes(json!([[0, 0], [5, 0], [7, 4], [9, 0]]));
    let timing = Timing::Speed { start: 0.0, distance: 1.0, keys: Some(&keys) };
    let motion = Motion::along(&path(&[[0.0, 0.0], [50.0, 0.0]]), timing, GAIT, &ground(0.0));
    assert_eq!([4.0, 7.0, 99.0].map(|time| (100.0 * motion.at(time).position.x).round()), [100.0, 500.0, 900.0]);
}

#[test]
fn on_a_path_of_no_length_it_stands_and_on_an_endless_one_it_stops_after_an_hour() {
    for points in [&[[3.0, 4.0]][..], &[[3.0, 4.0]; 3]] {
        let motion = Motion::along(&path(points), FROM_START, GAIT, &ground(0.0));
        assert!(motion.at(1.0).position == Vec3::new(3.0, 0.0, 4.0) && motion.at(1.0).rotation.is_normalized());
    }
    let motion = Motion::along(&path(&[[0.0, 0.0], [1e6, 0.0]]), FROM_START, GAIT, &ground(0.0));
    assert!((motion.at(1e9).position.x - 7200.0).abs() < 0.1);
}

#[test]
fn the_path_that_is_kept_repeats_a_run_with_its_bends_its_slide_and_its_rest() {
    let ground = ground(15.0);
    let mut run = Run::new(&Motion::along(&path(&[[-12.0, 0.0], [0.0, 0.0]]), FROM_START, GAIT, &ground), 2.0);
    let keys = [
        (3.0, [1.0, 1.0]),
        (4.0, [0.0, 0.0]),
        (4.5, [1.0, -1.0]),
        (10.0, [1.0, 0.0]),
        (11.0, [0.0, -1.0]),
        (25.0, [0.0, 0.0]),
    ];
    for (until, keys) in keys {
        run.steer(keys.into(), until, GAIT, &ground);
    }
    let steered = run.motion();
    assert!(steered.top_speed() > 7.0 && steered.at(25.0).velocity == Vec3::ZERO);

    let TimedPath { points, keys } = run.timed_path();
    let kept = Motion::along(&Path::through(&points), Timing::Distance(&keyframes(json!(keys))), GAIT, &ground);
    for time in (0..250).map(|tenths| tenths as f32 / 10.0) {
        assert!(kept.at(time).position.distance(steered.at(time).position) < 0.06, "{time}");
    }
    assert!(points.len() < 100 && keys.len() < 200, "{} {}", points.len(), keys.len());
}
