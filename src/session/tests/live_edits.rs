//! In a draft, a saved number compiles nothing, and saved code is drawn from a small shader. The true picture follows.

use image::RgbImage;
use proptest::prelude::*;
use serde_json::json;

use super::Lab;
use crate::compile::{Host, Plan, ProgramKind};
use crate::evaluate::{Evaluator, RenderSettings, Workers};
use crate::session::{Document, RenderRequest, RenderThread};
use crate::testing::{TempDir, fixed_seed_config, graph_text, poll_until, wire};

const PAINT: &str = "shaders/nodes/paint.wgsl";

/// Each `$` is a float and each `%` a small whole number, in the forms and places in which shaders have them.
const TEMPLATE: &str = "
const SCALE = $;
const TWICE = 2.0 * SCALE;
const TINT: vec3f = vec3f($, 0.5, $);
struct Wave { height: f32, shift: vec2i }

fn wave(x: f32, values: f32) -> f32 {
    const BIAS = $;
    let wave = Wave($, vec2i(%, 1));
    return wave.height * sin(x * values + f32(wave.shift.x)) + BIAS;
}

fn paint(normal: Direction, // = surface.normal
) -> Color {
    const COUNT = 3;
    var weights = array<f32, COUNT>($, $, 0.25);
    var sum = $;
    let turn = mat2x2f($, 0.5, -0.5, $) * surface.screen;
    for (var i = 0; i < %; i++) {
        sum += weights[min(i, COUNT - 1)] * wave(turn.x * -$, TWICE) / ($ * $ + 4.0);
    }
    switch u32(surface.screen.x * 3.0) + %u {
        case 2u: { sum -= (2.0 * vec2(1.0, 0.25)).y; }
        default: { sum *= select($, 1.0, normal.y > 0.99); }
    }
    let level = $;
    let pair = vec2(level, $);
    return 0.2 * abs(TINT * sum + vec3($, pair) + pow(normal.x + 2.0, 2.0) * $ + (surface.screen.yyy + $));
}";

fn settings() -> RenderSettings {
    RenderSettings { samples: 1, allows_draft: true, ..RenderSettings::new([48, 27]) }
}

fn draw(evaluator: &mut Evaluator, plan: &Plan) -> RgbImage {
    evaluator.draw(plan, plan.picture().unwrap(), &settings()).unwrap().into_rgb8()
}

fn largest_difference(a: &RgbImage, b: &RgbImage) -> u8 {
    a.iter().zip(b.iter()).map(|(a, b)| a.abs_diff(*b)).max().unwrap()
}

/// The template with its places filled in turn.
fn filled(floats: &[f32], wholes: &[u32]) -> String {
    let mut floats = floats.iter().cycle();
    let mut wholes = wholes.iter().cycle();
    let fill = |c: char| match c {
        '$' => format!(" {:?}", floats.next().unwrap()),
        '%' => wholes.next().unwrap().to_string(),

        other => other.to_string(),
    };
    TEMPLATE.chars().map(fill).collect()
}

impl Lab {
    fn painted_with(code: &str) -> Self {
        let nodes = json!({
            "hills": { "type": "heightfield", "inputs": { "resolution": 32 } },
            "grain": { "type": "grain_normal" },
            "paint": { "type": "paint", "inputs": { "normal": wire("grain") } },
            "light": { "type": "diffuse_contrast" },
            "shaded": { "type": "sun_shadow", "inputs": { "color": wire("light") } },
            "sum": { "type": "mix", "inputs": { "a": wire("paint"), "b": wire("shaded") } },
            "sky": { "type": "sky" },
            "scene": { "type": "scene", "inputs": { "terrain": wire("hills"), "surface": wire("sum"), "sky": wire("sky") } },
        });
        let folder = TempDir::new();
        folder.write(PAINT, code);
        Self::open(folder.write("g.json", graph_text(nodes, "scene")), folder)
    }

    fn save(&mut self, code: &str) {
        self.folder.write(PAINT, code);
        poll_until(|| {
            self.document.refresh();
            assert_eq!(self.document.problems(), []);
            self.document.plan().library.node_type("paint").unwrap().source().unwrap().text == code
        });
    }

    /// The picture, and how many pipelines were compiled for it.
    fn draw(&mut self) -> (RgbImage, usize) {
        let before = self.evaluator.renderer.work().pipelines;
        let picture = draw(&mut self.evaluator, self.document.plan());
        (picture, self.evaluator.renderer.work().pipelines - before)
    }

    /// The files as another process would read them.
    fn reopened(&self) -> Document {
        Document::open(self.document.project().clone())
    }
}

#[test]
fn from_the_second_save_on_any_changed_numbers_compile_nothing_and_give_a_fresh_compiles_picture() {
    let mut lab = Lab::painted_with("fn paint(normal: Direction) -> Color { return normal; }");
    lab.save(&filled(&[0.5], &[1]));
    lab.draw();
    let lab = std::cell::RefCell::new((lab, Evaluator::new(None)));
    let floats = prop::collection::vec((-300..300).prop_map(|number| number as f32 / 100.0), 24);
    proptest!(fixed_seed_config(24), |(floats in floats, wholes in prop::collection::vec(0..5_u32, 3))| {
        let (lab, fresh) = &mut *lab.borrow_mut();
        lab.save(&filled(&floats, &wholes));
        let (picture, compiled) = lab.draw();
        prop_assert_eq!(compiled, 0);
        prop_assert!(largest_difference(&picture, &draw(fresh, lab.reopened().plan())) <= 1);
    });
}

#[test]
fn a_comment_compiles_nothing_and_a_number_that_must_be_constant_compiles() {
    let code = filled(&[0.5, 1.25, -0.75], &[3]);
    let mut lab = Lab::painted_with(&code);
    lab.save(&format!("// One.\n{code}"));
    let (first, _) = lab.draw();
    lab.save(&format!("// More.\n{code}"));
    assert!(lab.draw() == (first.clone(), 0));
    lab.save(&code.replace("case 2u", "case 4u"));
    let (picture, compiled) = lab.draw();
    assert!(compiled == 1 && picture != first);
    assert!(largest_difference(&picture, &draw(&mut Evaluator::new(None), lab.reopened().plan())) <= 1);
}

#[test]
fn the_render_thread_ends_on_a_fresh_compiles_picture_even_where_a_draft_differs() {
    let code = |power| {
        format!(
            "fn paint(normal: Direction) -> Color {{ return vec3f(pow(surface.screen.x - 0.5, {power}), fract(sin(surface.position.x * 12.9898 * {power}) * 43758.5453), smoothstep(2.0, {power}, normal.y)); }}"
        )
    };
    let mut lab = Lab::painted_with(&code("3.0"));
    let mut render_thread = RenderThread::start(&Workers::default());
    for power in ["3.0", "4.0", "2.0"] {
        lab.save(&code(power));
        let plan = lab.document.plan().clone();
        render_thread
            .request(RenderRequest { shown: plan.picture().ok(), ..RenderRequest::new(plan, settings().size) });
        poll_until(|| !render_thread.is_busy());
    }
    let plan = lab.reopened().plan().clone();
    let fresh = Evaluator::new(None).draw(&plan, plan.picture().unwrap(), &RenderSettings::new(settings().size));
    assert!(**render_thread.results().picture.unwrap().pixels().unwrap() == fresh.unwrap().into_rgba8());
}

#[test]
fn an_export_of_an_edited_file_holds_its_plain_literals() {
    let mut lab = Lab::painted_with(&filled(&[0.5], &[1]));
    lab.save(&filled(&[0.625], &[1]));
    lab.draw();
    let export = |plan: &Plan| {
        let kind = ProgramKind::material(plan.picture().unwrap(), Host::Standalone);
        kind.compile(plan).unwrap().shader.text().to_owned()
    };
    assert_eq!(export(lab.document.plan()), export(lab.reopened().plan()));
    assert!(export(lab.document.plan()).contains("0.625"));
}

#[test]
fn new_code_is_first_drawn_from_the_nodes_that_it_affects() {
    let paint = |body: &str| format!("fn paint(normal: Direction) -> Color {{ return {body}; }}");
    let mut lab = Lab::painted_with(&paint("normal"));
    lab.save(&paint("abs(normal)"));
    lab.draw();
    let plan = lab.document.plan().clone();
    let scene = plan.picture().unwrap();
    let terrain_set = lab.evaluator.terrains.build_for(&plan, [scene], &());
    while lab.evaluator.on(&terrain_set, &plan, &settings()).cache_next_output(scene).unwrap() {}

    lab.save(&paint("normal.yxz * normal.yxz"));
    let plan = lab.document.plan().clone();
    let code = ProgramKind::Incremental(scene).compile(&plan).unwrap().shader.text().to_owned();
    assert!(code.contains("fn mix_node") && !code.contains("fn grain_normal") && !code.contains("fn sky"));
    let before = lab.evaluator.renderer.work();
    let mut evaluation = lab.evaluator.on(&terrain_set, &plan, &settings());
    let mut drawing = evaluation.quickest_picture(scene).unwrap();
    assert!(drawing.is_draft());
    let first = drawing.start_still(false, None).unwrap().read().unwrap().image;
    drop(drawing);
    let (whole, compiled) = lab.draw();
    assert!(compiled == 1 && largest_difference(&first.into_rgb8(), &whole) <= 1);
    assert_eq!(lab.evaluator.renderer.work().geometry_passes, before.geometry_passes);
}
