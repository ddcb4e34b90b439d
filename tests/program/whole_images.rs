//! Post nodes that see whole images, several of them, or a smaller target.

use image::Rgba32FImage;
use serde_json::{Value as Json, json};

use crate::test_dir::{TestDir, mean_difference, merge, node, wire};

/// A scene whose colour is this expression of `uv`, followed by `posts`.
fn painted(color: &str, posts: Json) -> TestDir {
    let mut nodes = json!({
        "paint": node("paint", json!({})),
        "scene": node("scene", json!({ "surface": wire("paint"), "sky": wire("paint"), "camera_position": [0, 5, 0], "camera_target": [30, 5, 0] })),
    });
    merge(&mut nodes, &posts);
    let dir = TestDir::with_graph(nodes);
    dir.write(
        "shaders/nodes/paint.wgsl",
        format!("fn paint() -> vec3f {{ let uv = surface.screen; return {color}; }}"),
    );
    dir
}

fn write_post(dir: &TestDir, name: &str, code: &str) {
    dir.write(&format!("shaders/nodes/{name}.wgsl"), format!("#include \"../lib/image.wgsl\"\n{code}"));
}

fn after(source: &str, kind: &str) -> Json {
    node(kind, json!({ "image": wire(source) }))
}

fn draw(dir: &TestDir, flags: &str) -> Rgba32FImage {
    dir.exr(&format!("g.json --samples 1 {flags}"))
}

/// The passes of the web export, which are those of the renderer.
fn post_passes(dir: &TestDir) -> usize {
    let page = dir.run("export g.json --format web -o -");
    let look = page.split("type=\"application/json\">").nth(1).unwrap().split("</script>").next().unwrap();
    let graph = &serde_json::from_str::<Json>(look).unwrap()["graph"];
    let names = graph["passes"].as_array().unwrap().iter().filter_map(|pass| pass["label"].as_str()?.split(' ').next());
    names.skip_while(|name| *name != "shade").filter(|name| !["shade", "display"].contains(name)).count()
}

const FLIP: &str =
    "fn flip(image: WholeImage) -> Image { return image_at(image, vec2f(1.0 - surface.screen.x, surface.screen.y)); }";

#[test]
fn any_acyclic_graph_of_post_nodes_is_drawn_and_neighbours_share_a_pass() {
    let grade = |source: &str| node("color_grade", json!({ "image": wire(source), "exposure": 1 }));
    let dir = painted(
        "vec3f(uv, 0.25)",
        json!({
            "bright": grade("scene"),
            "flip": after("bright", "flip"),
            "brighter": grade("flip"),
            "unused": after("brighter", "flip"),
            "sum": node("image_mix", json!({ "a": wire("brighter"), "b": wire("bright"), "mode": "add", "amount": 1 })),
        }),
    );
    write_post(&dir, "flip", FLIP);
    let pixel = |flags: &str| draw(&dir, &format!("--size 8x4 {flags}")).get_pixel(0, 0)[0] * 16.0;
    let found = ["", "--node flip", "--node unused", "--set flip.bypass=true", "--set bright.bypass=true"].map(pixel);
    assert_eq!(found.map(f32::round), [62.0, 30.0, 4.0, 6.0, 31.0]);
    assert_eq!(post_passes(&dir), 2);
}

#[test]
fn one_pixel_nodes_are_one_pass_even_where_they_branch_and_join() {
    let mut posts = json!({ "n0": after("scene", "tonemap") });
    for index in 1..40 {
        posts[format!("n{index}")] =
            after(&format!("n{}", index - 1), ["color_grade", "vignette", "film_grain"][index % 3]);
    }
    posts["join"] = node("image_mix", json!({ "a": wire("n39"), "b": wire("n20") }));
    assert_eq!(post_passes(&painted("vec3f(0.5)", posts)), 1);
}

#[test]
fn a_scaled_node_draws_fewer_pixels_at_the_right_places() {
    let dir = painted("vec3f(uv, 0.0)", json!({ "small": after("scene", "small"), "size": after("small", "size") }));
    write_post(
        &dir,
        "small",
        "/// @scale 0.25\nfn small(image: Image) -> Image { return vec3f(image.x, surface.screen.y, 0.0); }",
    );
    write_post(
        &dir,
        "size",
        "fn size(image: WholeImage) -> Image { return vec3f(vec2f(textureDimensions(image)), picture_size().x); }",
    );
    assert_eq!(draw(&dir, "--size 65x32").get_pixel(3, 3).0, [17.0, 8.0, 65.0, 1.0]);
    let enlarged = draw(&dir, "--size 64x32 --node small");
    let [x, y, ..] = enlarged.get_pixel(40, 10).0;
    assert!(
        enlarged.dimensions() == (64, 32) && (x - 40.5 / 64.0).abs() < 2e-3 && (y - 10.5 / 32.0).abs() < 2e-3,
        "{x} {y}"
    );
}

#[test]
fn distance_at_is_the_distance_of_that_pixel() {
    let dir = painted("vec3f(0.0)", json!({ "far": after("scene", "far") }));
    let code = "fn far(image: Image) -> Image { return vec3f(surface.distance, distance_at(surface.screen), distance_at(vec2f(0.5, -9.0)) / 1e3); }";
    write_post(&dir, "far", code);
    let [own, read, sky, _] = draw(&dir, "--size 32x18").get_pixel(9, 16).0;
    assert!(own > 5.0 && own < 30.0 && own == read && sky == 100.0, "{own} {read} {sky}");
}

#[test]
fn a_blur_has_its_width_at_any_size_and_keeps_the_light() {
    let dir = painted("vec3f(f32(uv.x > 0.5))", json!({ "blur": after("scene", "blur") }));
    for (width, side) in [(0.03, 200), (0.03, 720), (0.1, 200), (0.1, 513), (0.2, 360)] {
        let picture = draw(&dir, &format!("--size {}x{side} --set blur.width={width}", side + side % 2));
        let row: Vec<f32> = picture.rows().nth(side / 2).unwrap().map(|pixel| pixel[0]).collect();
        let rises =
            || row.windows(2).enumerate().map(|(x, pair)| ((x + 1) as f32 - row.len() as f32 / 2.0, pair[1] - pair[0]));
        let sigma = rises().map(|(x, rise)| x * x * rise).sum::<f32>().sqrt() / side as f32;
        assert!((2.355 * sigma / width - 1.0).abs() < 0.1, "{width} at {side}: {}", 2.355 * sigma);
        assert!((row.iter().sum::<f32>() / row.len() as f32 - 0.5).abs() < 0.01);
    }
    assert_eq!(draw(&dir, "--size 16x16 --set blur.width=0"), draw(&dir, "--size 16x16 --node scene"));
}

#[test]
fn what_a_prepass_draws_can_be_blurred() {
    let dir = painted("vec3f(f32(uv.x > 0.5))", json!({ "blur": after("scene", "blur"), "it": after("scene", "it") }));
    let code = "/// @prepass small copy
        fn it(image: Image, small: WholeImage) -> Image { return image_blurred(small, surface.screen, 0.2); }
        fn copy(image: WholeImage) -> Image { return image_at(image, surface.screen); }";
    write_post(&dir, "it", code);
    let [direct, through] =
        ["blur", "it"].map(|id| draw(&dir, &format!("--size 128x128 --set blur.width=0.2 --node {id}")));
    assert!(direct.iter().zip(through.iter()).all(|(a, b)| (a - b).abs() < 0.02));
}

#[test]
fn each_built_in_effect_changes_the_picture_alike_at_two_sizes() {
    let checks = "vec3f(0.2, 0.3, 0.4) + f32(sin(25.0 * uv.x) * sin(16.0 * uv.y) > 0.0)";
    for (kind, mut inputs) in [
        ("blur", json!({ "width": 0.08 })),
        ("light_shafts", json!({ "strength": 3 })),
        ("depth_of_field", json!({ "focus": 12, "far_blur": 0.1 })),
        ("heat_haze", json!({ "strength": 0.05, "size": 0.1, "height": 60 })),
        ("vignette", json!({})),
        ("film_grain", json!({ "size": 0.06, "strength": 0.5 })),
        ("chromatic_aberration", json!({ "strength": 0.15 })),
    ] {
        inputs["image"] = wire("scene");
        let dir = painted(checks, json!({ "effect": node(kind, inputs) }));
        let reduced = |flags: &str| {
            image::imageops::thumbnail(
                &dir.png(&format!("g.json --samples 1 --set scene.sun_elevation=9 {flags}")),
                48,
                27,
            )
        };
        let [plain, small, large] = ["--size 960x540 --node scene", "--size 384x216", "--size 960x540"].map(reduced);
        let from_large = |other: &image::RgbImage| mean_difference(other, &large);
        assert!(from_large(&plain) > 3.0 * from_large(&small), "{kind}: {} {}", from_large(&plain), from_large(&small));
    }
}

#[test]
fn two_scenes_can_be_mixed_but_not_put_in_one_web_page() {
    let dir = painted(
        "vec3f(1.0, 0.0, 0.0)",
        json!({
            "night": node("scene", json!({ "surface": [0, 0, 1], "sky": [0, 1, 0] })),
            "blurred": after("night", "blur"),
            "mix": node("image_mix", json!({ "a": wire("scene"), "b": wire("blurred"), "amount": 0.25 })),
        }),
    );
    assert_eq!(draw(&dir, "--size 16x16").get_pixel(8, 14).0, [0.75, 0.0, 0.25, 1.0]);
    assert_eq!(draw(&dir, "--size 16x16 --set night.bypass=true").get_pixel(8, 14).0, [0.75, 0.0, 0.0, 1.0]);
    assert!(
        dir.stderr_of("export g.json --format web -o page.html", 1)
            .contains("node \"night\": a web page draws one scene")
    );
}

#[test]
fn the_nan_tracer_and_the_profile_follow_every_branch() {
    let dir = painted(
        "vec3f(uv, 0.0)",
        json!({
            "blur": after("scene", "blur"),
            "bad": after("scene", "bad"),
            "mix": node("image_mix", json!({ "a": wire("blur"), "b": wire("bad") })),
        }),
    );
    write_post(
        &dir,
        "bad",
        "/// @scale 0.5\nfn bad(image: WholeImage) -> Image { return sqrt(image_at(image, surface.screen) - 0.5); }",
    );
    assert!(
        dir.stderr_of("render g.json --size 16x16 -o out.png", 0).contains("node \"bad\": it is the first to make NaN")
    );
    let costs = &dir.json("profile g.json --size 16x16 --json")["nodes"];
    assert!(["blur", "bad", "mix"].iter().all(|id| costs[id]["stage"] == "post"));
}

#[test]
fn each_mistake_in_a_post_node_is_named_at_its_line() {
    let main = "fn it(image: Image, glow: WholeImage) -> Image { return image; }";
    for (code, expected) in [
        (format!("/// @scale 2\n{main}"), "2:1: error: node \"it\": @scale takes a number from 0.01 to 1"),
        (format!("/// @prepass glow\n{main}"), "2:1: error: node \"it\": @prepass takes a parameter and the function"),
        (format!("/// @prepass image f\n{main}"), "@prepass needs a parameter `image: WholeImage`"),
        (format!("/// @prepass glow f\n{main}"), "@prepass names f, which is not a function"),
        (
            format!("/// @prepass glow f\n{main}\nfn f(image: Image) -> Image {{ return image; }}"),
            "4:4: error: node \"it\": image must be a WholeImage",
        ),
        (
            format!("/// @prepass glow f\n{main}\nfn f(x: f32) -> Image {{ return vec3f(x); }}"),
            "has no \"x\"; it has image",
        ),
        (
            "fn it(image: WholeImage) -> Color { return image_at(image, vec2f(0.0)); }".to_owned(),
            "2:4: error: node \"it\": a post node takes",
        ),
        ("fn it() -> f32 { return distance_at(vec2f(0.0)); }".to_owned(), "only a post node can use lib/image.wgsl"),
    ] {
        let dir = painted("vec3f(0.0)", json!({ "it": after("scene", "it") }));
        write_post(&dir, "it", &code);
        let message = dir.stderr_of("check g.json", 1);
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn passes_are_limited() {
    let blurs = (0..300).map(|index| {
        (format!("n{index}"), after(&if index == 0 { "scene".to_owned() } else { format!("n{}", index - 1) }, "blur"))
    });
    assert!(
        painted("vec3f(0.0)", blurs.collect())
            .stderr_of("check g.json", 1)
            .contains("node \"n256\": 300 post nodes need a pass")
    );
}

#[test]
fn a_users_own_file_and_types_with_the_new_names_keep_working_beside_bloom() {
    let dir = painted("vec3f(2.0)", json!({ "bloom": after("scene", "bloom"), "mine": after("bloom", "mine") }));
    dir.write("shaders/lib/image.wgsl", "fn image_at(x: f32) -> f32 { return 0.5 * x; }");
    let code = "alias WholeImage = Image; alias Gradient = f32;\nfn mine(image: WholeImage, g: Gradient) -> Image { return image * image_at(1.0 + g); }";
    write_post(&dir, "mine", code);
    assert_eq!(dir.run("check g.json --json"), "[]\n");
    assert!((draw(&dir, "--size 16x16").get_pixel(8, 8)[0] - 1.5).abs() < 0.01);
}

#[test]
fn an_edited_bloom_pass_of_release_1_keeps_its_effect_even_in_a_shared_graph() {
    let released = include_str!("../fixtures/v1/looks/project/shaders/passes/bloom.wgsl");
    let dir = painted("vec3f(9.0 * f32(distance(uv, vec2f(0.4)) < 0.05))", json!({ "bloom": after("scene", "bloom") }));
    let built_in = draw(&dir, "--size 75x50");
    dir.write(
        "shaders/passes/bloom.wgsl",
        released.replace("return light * max(over,", "return light * vec3f(1.0, 0.0, 1.0) * max(over,"),
    );
    let edited = draw(&dir, "--size 75x50");
    assert!(built_in.pixels().zip(edited.pixels()).all(|(old, new)| (old[0] - new[0]).abs() <= 0.005 * old[0] + 1e-5));
    assert!(built_in.get_pixel(34, 20)[1] > 0.1 && edited.get_pixel(34, 20)[1] == 0.0);

    let elsewhere = TestDir::new();
    elsewhere.write("g.json", dir.run("export g.json --format json -o -"));
    assert!(draw(&elsewhere, "--size 75x50") == edited && elsewhere.run("check g.json --json") == "[]\n");

    dir.write("shaders/passes/bloom.wgsl", released.replace("fn extract", "fn renamed"));
    assert!(dir.stderr_of("check g.json", 0).contains("make your edits again in nodes/bloom.wgsl"));
    assert!(draw(&dir, "--size 75x50") == built_in);
}

#[test]
fn depth_of_field_lays_no_halo_around_a_sharp_thing_and_still_blurs_a_far_one() {
    let view = json!({ "camera_position": [0, 1, 10], "camera_target": [0, 1, 0], "models": wire("box"), "surface": 0, "sky": 0 });
    let dir = TestDir::with_graph(json!({
        "box": node("model", json!({ "shape": "box", "height": 3, "surface": 1 })),
        "scene": node("scene", view),
        "lens": node("depth_of_field", json!({ "image": wire("scene"), "far_blur": 0.05 })),
    }));
    // The box's right edge is at column 110, and its top at row 26.
    let beside = |focus: f32| {
        let picture = dir.exr(&format!("g.json --size 168x120 --set lens.focus={focus}"));
        picture.get_pixel(112, 40)[0].max(picture.get_pixel(84, 23)[0])
    };
    assert!(beside(8.5) < 0.002 && beside(1.0) > 0.05, "{} {}", beside(8.5), beside(1.0));
}
