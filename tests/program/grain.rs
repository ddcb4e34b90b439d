//! Grain, sparks and ripples: fixed to the ground, and equally bright at any distance and size.

use image::{RgbImage, Rgba32FImage, imageops};
use serde_json::json;

use crate::test_dir::{TestDir, mean_difference, node, wire};

/// A plain, seen from straight above at 100 pixels to the metre.
fn plain() -> TestDir {
    let scene = json!({ "camera_position": [0, 1, 0], "camera_target": [0, 0, 0], "fov": 90, "sun_elevation": 70 });
    TestDir::with_graph(json!({
        "grain": node("grain_normal", json!({ "strength": 0.3, "scale": 2 })),
        "sand": node("diffuse_contrast", json!({ "normal": wire("grain"), "gain": 0.7, "y_scale": 1, "light": [0.6, 0.8, 0] })),
        "sparks": node("glitter", json!({ "view": [0, 1, 0], "threshold": 0.97, "reach": 1e6 })),
        "ripples": node("ripple_blend", json!({ "patchiness": 0, "strength": 1 })),
        "scene": node("scene", scene),
    }))
}

/// The mean and the standard deviation of the red channel.
fn statistics(picture: &Rgba32FImage) -> (f32, f32) {
    let mean = |of: &dyn Fn(f32) -> f32| {
        picture.pixels().map(|pixel| f64::from(of(pixel[0]))).sum::<f64>() as f32 / (picture.len() / 4) as f32
    };
    let average = mean(&|red| red);
    (average, mean(&|red| (red - average).powi(2)).sqrt())
}

#[test]
fn grain_and_sparks_stay_put_when_the_camera_moves() {
    let dir = plain();
    for id in ["grain", "sparks"] {
        let view = |x: f32| {
            dir.exr(&format!("g.json --node {id} --size 200x200 --set scene.camera_position=[{x},1,0] --set scene.camera_target=[{x},0,0]"))
        };
        let before = view(0.0);
        let after = view(0.07);
        let changed = |shift: u32| {
            (0..180 * 200)
                .filter(|n| {
                    (before.get_pixel(n % 180 + shift, n / 180)[0] - after.get_pixel(n % 180, n / 180)[0]).abs() > 0.01
                })
                .count()
        };
        assert!(changed(0) > 2000 && changed(7) < changed(0) / 20, "{id}: {} and {}", changed(0), changed(7));
    }
}

#[test]
fn brightness_and_roughness_are_steady_through_every_level_of_detail() {
    let dir = plain();
    for (id, tolerance) in [("sand", 0.03), ("sparks", 0.1)] {
        let from = |height: f32| {
            statistics(
                &dir.exr(&format!("g.json --node {id} --size 300x300 --set scene.camera_position=[0,{height},0]")),
            )
        };
        let (mean, deviation) = from(1.0);
        for height in [1.2, 1.45, 1.7, 30.0, 500.0] {
            let found = from(height);
            assert!(
                (found.0 / mean - 1.0).abs() < tolerance && (found.1 / deviation - 1.0).abs() < 0.08,
                "{id} from {height}: {found:?}"
            );
        }
    }
}

#[test]
fn anti_aliasing_softens_the_skyline_and_leaves_the_grain() {
    let dir = plain();
    let deviation =
        |samples: u32| statistics(&dir.exr(&format!("g.json --node sand --size 200x200 --samples {samples}"))).1;
    assert!((deviation(16) / deviation(1) - 1.0).abs() < 0.02);

    let hills = json!({ "terrain": wire("ground"), "surface": 0, "sky": 1, "camera_position": [-150, 25, 0] });
    let dir = TestDir::with_graph(json!({ "ground": node("heightfield", json!({})), "scene": node("scene", hills) }));
    let greys = |samples: u32| {
        dir.exr(&format!("g.json --size 200x100 --samples {samples}"))
            .pixels()
            .filter(|pixel| (0.05..0.95).contains(&pixel[0]))
            .count()
    };
    assert!(greys(1) == 0 && greys(16) > 100);
}

#[test]
fn ripples_too_fine_for_the_pixels_fade_and_leave_no_moire() {
    let dir = plain();
    let from = |height: u32| {
        statistics(
            &dir.exr(&format!("g.json --node ripples --size 200x200 --set scene.camera_position=[0,{height},0]")),
        )
        .1
    };
    assert!(from(3) > 0.03 && from(30) < 1e-4);
}

#[test]
fn journey_looks_the_same_at_any_resolution() {
    let shrunk = |size: &str| -> RgbImage {
        imageops::thumbnail(&TestDir::new().png(&format!("journey --size {size} --samples 1")), 32, 18)
    };
    let baseline = shrunk("1280x720");
    for (size, tolerance) in [("320x180", 1.5), ("2560x1440", 0.6)] {
        let difference = mean_difference(&shrunk(size), &baseline);
        assert!(difference < tolerance, "{size}: {difference}");
    }
}

#[test]
fn steady_grain_and_sparks_are_as_strong_as_the_others_and_do_not_boil_as_the_camera_turns() {
    let dir = plain();
    for (id, usual, steady) in [
        ("sand", "--set grain.scale=1", "--set grain.scale=1 --set grain.cells=steady"),
        ("sparks", "--set sparks.brightness=graded", "--set sparks.cells=steady"),
    ] {
        // It looks along a diagonal of the ground, at a slant. Its focal length is 1,000 pixels.
        let view = |flags: &str, pixels: f32| {
            let (z, x) = (0.6 + pixels / 1000.0).sin_cos();
            let camera = format!("--set scene.camera_target=[{},0,{}] --set scene.fov=7.324", 6.0 * x, 6.0 * z);
            dir.exr(&format!("g.json --node {id} --size 128x128 --samples 1 {camera} {flags}"))
        };
        // After a turn by half a pixel, each pixel should lie between two of the first picture's.
        let boiling = |flags: &str| {
            let [before, after] = [0.0, 0.5].map(|pixels| view(flags, pixels));
            let between = |x: u32, y: u32| {
                let [a, b, c, d] = [0, 1, 2, 3].map(|step| before[(x + step - 1, y)][0]);
                (9.0 * (b + c) - a - d) / 16.0
            };
            let errors = (1..126)
                .flat_map(|x| (0..128).map(move |y| (x, y)))
                .map(|(x, y)| (after[(x, y)][0] - between(x, y)).powi(2));
            let (mean, deviation) = statistics(&before);
            ((errors.sum::<f32>() / (125.0 * 128.0)).sqrt() / deviation, mean, deviation)
        };
        let (usual, steady) = (boiling(usual), boiling(steady));
        assert!(steady.0 < 0.35 && steady.0 < 0.6 * usual.0, "{id}: {usual:?} {steady:?}");
        assert!((steady.1 / usual.1 - 1.0).abs() < 0.15 && steady.2 > 0.6 * usual.2, "{id}: {usual:?} {steady:?}");
    }
}
