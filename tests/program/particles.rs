//! Particle nodes: how they move, and how they are drawn.

use image::Rgba32FImage;
use serde_json::{Value as Json, json};

use crate::test_dir::{TestDir, mean_difference, merge, node, wire};

/// White particles that start at `start`, and fall with the acceleration `pull`.
const BALL: &str = "#include \"../lib/particles.wgsl\"
/// @state last
/// @default particle_count 1
/// @default step_rate 10
/// @default warm_up 1
/// @default shadow_color #000000
fn ball(last: Particle, start: vec3f, pull: vec3f, size: f32, stretch: f32, tint: f32, // = 1
) -> Particle {
    var next = last;
    next.velocity += pull * step_seconds() * f32(step_index() > 0u);
    next.position = select(last.position + next.velocity * step_seconds(), start, step_index() == 0u);
    let ground = ground_height(next.position.xz);
    next.size = size;
    next.color = vec3f(tint);
    next.opacity = 1.0;
    next.stretch = stretch;
    return next;
}";

/// The picture is 64 pixels wide and high. At X = 0 a metre is 8 of them, and its centre is 10 m above a black plain.
fn project(ball: Json, mut more: Json) -> TestDir {
    let mut inputs = json!({ "start": [0, 10, 0], "size": 1 });
    merge(&mut inputs, &ball);
    more["ball"] = node("ball", inputs);
    more["scene"] = node(
        "scene",
        json!({
            "particles": wire("ball"), "surface": 0, "sky": 0, "sun_azimuth": 180, "sun_elevation": 30,
            "camera_position": [-4, 10, 0], "camera_target": [0, 10, 0], "fov": 90,
        }),
    );
    let dir = TestDir::with_graph(more);
    dir.write("shaders/nodes/ball.wgsl", BALL);
    dir
}

#[track_caller]
fn draw(dir: &TestDir, flags: &str) -> Rgba32FImage {
    dir.exr(&format!("g.json --size 64x64 --samples 1 {flags}"))
}

fn total(picture: &Rgba32FImage) -> f32 {
    picture.pixels().map(|pixel| pixel[0]).sum()
}

/// The mean place of the light, in pixels.
fn centre(picture: &Rgba32FImage) -> [f32; 2] {
    let weighted = |axis: usize| {
        picture.enumerate_pixels().map(|(x, y, pixel)| ([x, y][axis] as f32 + 0.5) * pixel[0]).sum::<f32>()
    };
    [0, 1].map(|axis| weighted(axis) / total(picture))
}

#[test]
fn a_particle_falls_as_the_same_sums_in_rust_say_on_vulkan_and_opengl() {
    let dir = project(json!({ "pull": [0, -9, 4] }), json!({}));
    let travelled: f32 = (1..=7).map(|step| step as f32 * 0.1 * 0.1).sum();
    for backend in ["vulkan", "gl"] {
        let mut command = dir.command("render g.json --size 64x64 --time 0.7 -o out.exr");
        assert!(command.env("WGPU_BACKEND", backend).status().unwrap().success());
        let [x, y] = centre(&dir.image("out.exr").into_rgba32f());
        let expected = [32.0 + 8.0 * 4.0 * travelled, 32.0 + 8.0 * 9.0 * travelled];
        assert!((x - expected[0]).hypot(y - expected[1]) < 0.1, "{backend}: {x}, {y}");
    }
}

#[test]
fn a_particle_gives_the_light_of_its_area_however_small_and_wherever_it_lies_between_pixels() {
    let dir = project(json!({}), json!({}));
    for (size, shift) in [(1.0, 0.0), (0.02, 0.0), (0.02, 0.03), (0.02, 0.0625)] {
        let light = total(&draw(
            &dir,
            &format!("--set ball.size={size} --set ball.start=[0,{},{shift}] --set ball.tint=50", 10.0 + shift),
        ));
        let area = std::f32::consts::PI * (4.0_f32 * size).powi(2);
        assert!((light / (50.0 * area) - 1.0).abs() < 0.1, "{size} at {shift}: {light}");
    }
}

#[test]
fn a_streak_lies_along_the_path_behind_it() {
    let dir = project(json!({ "pull": [0, 0, 100], "size": 0.25, "stretch": 0.2 }), json!({}));
    // After one step it is 1 m along, at 10 m/s, so its streak spans the centre.
    let picture = draw(&dir, "--time 0.1");
    assert!((centre(&picture)[0] - 32.0).abs() < 0.1);
    assert!(picture.get_pixel(25, 32)[0] > 0.02 && picture.get_pixel(32, 27)[0] == 0.0);
}

#[test]
fn it_fades_where_it_meets_a_model_and_takes_the_shadows_of_models_and_hills() {
    let dir = project(
        json!({}),
        json!({
            "wall": node("model", json!({ "shape": "box", "height": 40, "position": [20, 0, 0], "surface": 0 })),
            "at": node("surface_inputs", json!({})),
            "rise": node("dot", json!({ "a": wire("at.position"), "b": [0, 0, 0.6] })),
            "slope": node("displace", json!({ "height": wire("rise"), "size": 200, "resolution": 32 })),
        }),
    );
    let free = total(&draw(&dir, ""));
    let light = |flags: String| total(&draw(&dir, &flags)) / free;
    let with_wall = |flags: &str| light(format!("--set scene.models={} {flags}", wire("wall")));
    let [in_front, halfway, inside] =
        [21, 20, 19].map(|x| with_wall(&format!("--set wall.position=[{x},0,0] --set ball.shadow_color=1")));
    assert!(in_front > 0.99 && (halfway - 0.5).abs() < 0.05 && inside == 0.0, "{in_front} {halfway} {inside}");
    assert!(with_wall("--set wall.position=[23,0,0] --set scene.sun_azimuth=0") < 0.01);
    let with_sun = |azimuth| {
        light(format!(
            "--set scene.terrain={} --set scene.sun_elevation=8 --set scene.sun_azimuth={azimuth}",
            wire("slope")
        ))
    };
    assert!(with_sun(90) < 0.01 && with_sun(-90) > 0.99);
}

#[test]
fn it_is_fogged_by_its_own_distance_and_post_nodes_get_its_light_and_depth() {
    let dir = project(
        json!({ "tint": 0, "size": 0.5 }),
        json!({
            "fog": node("fog", json!({ "color": 0 })),
            "far": node("far", json!({ "image": wire("scene") })),
            "bloom": node("bloom", json!({ "image": wire("scene") })),
        }),
    );
    let fog = "/// @fog color\nfn fog(color: Color) -> Color { return color + surface.distance; }";
    dir.write("shaders/nodes/fog.wgsl", fog);
    dir.write("shaders/nodes/far.wgsl", "fn far(image: Image) -> Image { return vec3f(surface.distance); }");
    let middle = |flags: &str| draw(&dir, &format!("--set ball.size=1 {flags}")).get_pixel(32, 31)[0];
    assert!((middle(&format!("--set scene.surface={}", wire("fog"))) - 4.0).abs() < 0.2);
    assert!((middle("--node far") - 4.0).abs() < 0.01);
    assert!(draw(&dir, "--set ball.tint=40 --node bloom").get_pixel(32, 22)[0] > 0.01);
}

#[test]
fn its_function_reads_the_ground_and_surface_nodes_at_its_own_place() {
    let dir = project(
        json!({ "start": [3, 10, 7], "size": wire("z") }),
        json!({
            "at": node("surface_inputs", json!({})),
            "z": node("dot", json!({ "a": wire("at.position"), "b": [0, 0, 0.5] })),
            "slope": node("displace", json!({ "height": wire("z"), "size": 200, "resolution": 32 })),
        }),
    );
    let locals =
        dir.json(&format!("probe g.json --size 9x9 --time 0.1 --locals ball --set scene.terrain={}", wire("slope")));
    // The struct's members follow one another, and its size is the eighth number.
    for found in [&locals["ground"][0], &locals["next"][7]] {
        assert!((found.as_f64().unwrap() - 3.5).abs() < 1e-3, "{locals}");
    }
}

#[test]
fn snow_and_blowing_sand_fill_the_view_wherever_the_camera_is_and_spray_keeps_to_its_mask() {
    let dir = TestDir::with_graph(json!({
        "land": node("dune_field", json!({ "resolution": 256 })),
        "snow": node("falling_snow", json!({})),
        "sand": node("blowing_sand", json!({})),
        "at": node("surface_inputs", json!({})),
        "right": node("dot", json!({ "a": wire("at.position"), "b": [0, 0, 0.1] })),
        "spray": node("spray", json!({ "mask": wire("right"), "spread": 0, "extent": 40 })),
        "scene": node("scene", json!({ "terrain": wire("land"), "surface": 0, "sky": 0 })),
    }));
    let view = |id: &str, x: f32| {
        let camera = format!("--set scene.camera_position=[{},35,0] --set scene.camera_target=[{x},10,0]", x - 60.0);
        dir.png(&format!("g.json --size 96x54 --samples 1 --time 1 --set scene.particles={} {camera}", wire(id)))
    };
    let halves = |picture: &image::RgbImage| {
        [0, 48].map(|left| {
            mean_difference(
                &image::imageops::crop_imm(picture, left, 0, 48, 54).to_image(),
                &image::RgbImage::new(48, 54),
            )
        })
    };
    for (id, x) in [("snow", 0.0), ("snow", 9000.0), ("sand", 0.0), ("sand", 9000.0)] {
        let light = halves(&view(id, x));
        assert!(light.iter().all(|half| *half > 1.0), "{id} at {x}: {light:?}");
    }
    let [left, right] = halves(&view("spray", 0.0));
    assert!(right > 0.05 && left < 0.1 * right, "{left} {right}");
}

#[test]
fn long_branches_on_an_input_or_the_time_work_in_steps_in_drawing_and_in_locals() {
    let dir = project(json!({}), json!({}));
    let long = |condition: &str| {
        format!("if {condition} {{ {} }}", "next.custom = sin(next.custom + next.position.x);".repeat(40))
    };
    let branches = long("size > 0.5") + &long("surface.time > 0.15") + "\nreturn next;";
    let draw_function = format!("\nfn drawn(last: Particle, size: f32) -> Particle {{ var next = last; {branches} }}");
    let code = BALL.replace("/// @state", "/// @draw drawn\n/// @state").replace("return next;", &branches);
    dir.write(
        "shaders/nodes/ball.wgsl",
        code + &draw_function.replace("return next;", "next.size += 1e-9 * next.custom.x; return next;"),
    );
    assert!((total(&draw(&dir, "--time 0.3")) / (16.0 * std::f32::consts::PI) - 1.0).abs() < 0.1);
    assert_eq!(draw(&dir, "--time 0.3 --node ball --local next").get_pixel(32, 60)[1], 10.0);
}

#[test]
fn a_step_cannot_read_the_viewports_camera() {
    let dir = project(json!({}), json!({}));
    dir.write("shaders/nodes/ball.wgsl", BALL.replace("vec3f(tint)", "camera.position"));
    let error = dir.stderr_of("check g.json", 1);
    assert!(error.contains("ball.wgsl:14:") && error.contains("only a @draw function has `camera`"), "{error}");
}
