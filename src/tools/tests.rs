use serde_json::json;

use super::blend::{blend, is_wired_alike};
use super::fit::{Fit, TargetImage, fit};
use super::parameters::Parameter;
use super::sweep::sweep;
use crate::diagnostic::Diagnostic;
use crate::evaluate::{Evaluator, RenderSettings};
use crate::graph::{Edit, Input};
use crate::session::{Document, Project};
use crate::terrain::Random;
use crate::testing::{TempDir, graph_text, wire};

fn preset(name: &str) -> Document {
    Document::open(Project::preset(name).unwrap())
}

#[test]
fn a_blend_starts_at_one_look_ends_at_the_other_and_is_valid_between() {
    let journey = preset("journey@1");
    let sand = journey.graph();
    let library = &*journey.plan().library;
    for (name, is_alike) in [("winter@1", true), ("snow@1", false)] {
        let other = preset(name).graph().flattened();
        let at = |fraction| blend(sand, &other, fraction, library);
        assert!(at(0.0) == *sand);
        assert!(at(1.0).nodes == other.nodes);
        assert_eq!(is_wired_alike(sand, &other), is_alike);
        assert!([0.3, 0.7].iter().all(|&fraction| journey.plan_of(&at(fraction)).problems.is_empty()));
    }
    let halfway = blend(sand, preset("winter@1").graph(), 0.5, library);
    assert_eq!(halfway.nodes["glitter"].inputs["strength"], Input::Value(json!(5)));
    assert_eq!(halfway.nodes["shade"].inputs["lit_color"], Input::Value(json!("#CEB9BD")));
}

#[test]
fn a_sweep_compiles_no_more_than_one_picture_does() {
    let folder = TempDir::new();
    let nodes = json!({ "rim": { "type": "rim" }, "scene": { "type": "scene", "inputs": { "surface": wire("rim") } } });
    let document = Document::open(Project::at_file(folder.write("g.json", graph_text(nodes, "scene"))));
    let mut evaluator = Evaluator::new(None);
    let settings = RenderSettings::new([32, 18]);
    evaluator.draw(document.plan(), document.step_to_draw(None).unwrap(), &settings).unwrap();
    let before = evaluator.renderer.work();
    let axes = ["rim.power=1..8:3", "rim.color=#000000..#FF0000:2"].map(|axis| axis.parse().unwrap());
    sweep(&mut evaluator, document.graph(), &document.planner(), &axes, &settings, &|_| Ok(())).unwrap();
    let after = evaluator.renderer.work();
    assert_eq!((after.shaders, after.pipelines), (before.shaders, before.pipelines));
}

#[test]
fn a_fit_recovers_changed_colours_from_a_picture_of_another_terrain_with_a_rock_in_it() {
    let document = preset("journey@1");
    let mut evaluator = Evaluator::new(None);
    let parameters = Parameter::of_look(document.graph(), document.plan());
    let mut render = |edits: &[Edit]| {
        let plan = document.plan_of(&document.graph().edited(edits.to_vec()));
        evaluator.draw(&plan, plan.picture().unwrap(), &RenderSettings::new([480, 270])).unwrap().into_rgb8()
    };
    let mut random = Random::new(1);
    let mut recolor = |parameter: &Parameter| {
        parameter.edit_to(&[0, 1, 2].map(|axis| parameter.start[axis] + 0.6 * f64::from(random.unit()) - 0.3), false)
    };
    let recolored: Vec<Edit> = parameters.iter().filter(|parameter| parameter.is_color()).map(&mut recolor).collect();
    let reseeded = ["heightfield", "dunes", "peak"].map(|id| Edit::set(id, "seed", Some(Input::Value(json!(77)))));
    let mut target = TargetImage { picture: render(&[&recolored[..], &reseeded].concat()), marks: Vec::new() };
    // A rock that hides a fifth of the picture.
    for (x, y) in (0..96).flat_map(|x| (0..270).map(move |y| (x, y))) {
        target.picture.put_pixel(x, y, image::Rgb([15, 25, 30]));
    }
    let truth = render(&recolored);
    let start = render(&[]);

    let Fit { edits, distances: [before, after], .. } =
        fit(&mut Evaluator::new(None), document.graph(), &document.planner(), &parameters, &target, &|_| Ok(()))
            .unwrap();
    assert!(after <= 0.2 * before, "{before} -> {after}");
    // By a measure that the fit never saw: pixel against pixel, with the true colours on the original terrain.
    let error = |picture: &image::RgbImage| {
        picture.iter().zip(truth.iter()).map(|(a, b)| f64::from(a.abs_diff(*b))).sum::<f64>()
    };
    let before = error(&start);
    let after = error(&render(&edits));
    assert!(after <= 0.4 * before, "{before} -> {after}");
}

#[test]
fn a_fit_stops_when_it_is_cancelled() {
    let document = preset("journey@1");
    let parameters = Parameter::of_look(document.graph(), document.plan());
    let target = TargetImage { picture: image::RgbImage::new(16, 16), marks: Vec::new() };
    let report_progress = |fraction| if fraction > 0.005 { Err(Diagnostic::warning("Cancelled")) } else { Ok(()) };
    let outcome =
        fit(&mut Evaluator::new(None), document.graph(), &document.planner(), &parameters, &target, &report_progress);
    assert_eq!(outcome.err().unwrap().message, "Cancelled");
}

#[test]
fn a_blend_of_keys_gives_the_blend_of_their_values_at_any_time() {
    let port = crate::library::Port::number("x", 0.0, "");
    let keys = |ease: &str, end: f64| json!({ "keys": [[0, 0], [end, 8]], "ease": ease });
    for (a, b) in [
        (keys("smooth", 4.0), json!(2)),
        (keys("linear", 4.0), keys("linear", 2.0)),
        (keys("smooth", 4.0), keys("linear", 3.0)),
    ] {
        let mixed = super::blend::mix(&port, &a, &b, 0.25).unwrap();
        for time in [-1.0, 0.7, 2.0, 3.3, 9.0] {
            let [a, b, mixed] = [&a, &b, &mixed].map(|json| port.read_at(json, time).unwrap().number());
            assert!((mixed - 0.75 * a - 0.25 * b).abs() < 0.05, "{a} and {b} give {mixed} at {time}");
        }
    }
}
