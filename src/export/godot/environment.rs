//! The sky, and what an `Environment` can do of the post nodes.

use std::sync::LazyLock;

use glam::Vec3;

use super::FolderWriter;
use super::resources::{ResourceWriter, texture};
use crate::assets::{Asset, Texels, to_finite_f16};
use crate::compile::{Arg, Plan, StepId};
use crate::library::color::{linear_from_srgb, srgb_from_linear};
use crate::library::{Port, Type};

/// Godot's `ToneMapper`.
const REINHARD: u32 = 1;
const ACES: u32 = 3;
const AGX: u32 = 4;
/// The light that Reinhard's curve turns into white.
const WHITE: f32 = 8.0;
/// Texels along a side of a tone curve's colour table.
const TABLE_SIDE: u32 = 48;

static NEUTRAL_TABLE: LazyLock<String> = LazyLock::new(|| tone_table(neutral));
static SOFT_CLIP_TABLE: LazyLock<String> = LazyLock::new(|| tone_table(soft_clip));

pub fn environment(folder: &mut FolderWriter, resource: &mut ResourceWriter, last: StepId) -> String {
    let plan = folder.plan;
    let sky_material = resource.external("Material", "sky.tres");
    // The sky's shader reads the time, so its radiance map is drawn again and again. That is kept small and incremental.
    let sky =
        resource.internal("Sky", &format!("sky_material = {sky_material}\nprocess_mode = 2\nradiance_size = 1\n"));
    let mut properties = format!("background_mode = 2\nsky = {sky}\n");
    let mut by_table = |text: &str| {
        folder.add("textures/tone_curve.tres", text);
        let table = resource.external("Texture", "textures/tone_curve.tres");
        format!(
            "tonemap_mode = {REINHARD}\ntonemap_white = {WHITE:?}\nadjustment_enabled = true\nadjustment_color_correction = {table}\n"
        )
    };
    let mode = post_input(plan, last, "tonemap", "mode").and_then(|(mode, port)| port.choices.get(mode as usize));
    properties += &match mode.map_or("none", String::as_str) {
        "aces" => format!("tonemap_mode = {ACES}\n"),
        "agx" => format!("tonemap_mode = {AGX}\n"),
        "neutral" => by_table(&NEUTRAL_TABLE),
        "soft_clip" => by_table(&SOFT_CLIP_TABLE),
        _ => String::new(),
    };
    let number = |node_type: &str, input: &str| post_input(plan, last, node_type, input).map(|(number, _)| number);
    if let Some(stops) = number("color_grade", "exposure") {
        properties += &format!("tonemap_exposure = {:?}\n", stops.clamp(-20.0, 20.0).exp2());
    }
    if let (Some(intensity), Some(threshold)) = (number("bloom", "intensity"), number("bloom", "threshold")) {
        properties += &format!(
            "glow_enabled = true\nglow_blend_mode = 0\nglow_intensity = {intensity:?}\nglow_hdr_threshold = {threshold:?}\n"
        );
    }
    resource.internal("Environment", &properties)
}

/// The ids of the post nodes up to `last` that have no counterpart in an `Environment`.
pub fn lost_post_nodes(plan: &Plan, last: StepId) -> Vec<&str> {
    let is_kept = |node_type: &str| matches!(node_type, "bloom" | "color_grade" | "tonemap");
    let steps = plan.image_steps(last).into_iter().map(|step| &plan[step]);
    let lost = steps.filter(|step| step.post_code().is_some() && !is_kept(&step.node_type.name));
    lost.map(|step| step.id.as_str()).collect()
}

/// An input's number and its port, on the last node of this type that `last` shows.
fn post_input<'a>(plan: &'a Plan, last: StepId, node_type: &str, input: &str) -> Option<(f32, &'a Port)> {
    let mut steps = plan.upstream([last]).into_iter().map(|step| &plan[step]);
    let step = steps.rfind(|step| !step.bypass && step.node_type.name == node_type)?;
    step.node_type.inputs.iter().zip(&step.args).find_map(|(port, arg)| match arg {
        Arg::Value(value) if port.name == input => Some((value.number() as f32, port)),
        _ => None,
    })
}

/// For a curve that Godot lacks: a colour table that undoes Reinhard's curve, and applies this one.
fn tone_table(curve: fn(Vec3) -> Vec3) -> String {
    let light = |index: u32| {
        let toned = linear_from_srgb((index as f32 + 0.5) / TABLE_SIDE as f32);
        // Reinhard's curve is x (1 + x / WHITE²) / (1 + x).
        2.0 * toned / (1.0 - toned + ((1.0 - toned).powi(2) + 4.0 * toned / (WHITE * WHITE)).sqrt())
    };
    let texel = |index: u32| {
        let color = Vec3::from([1, TABLE_SIDE, TABLE_SIDE.pow(2)].map(|stride| light(index / stride % TABLE_SIDE)));
        to_finite_f16(curve(color).map(srgb_from_linear).extend(1.0))
    };
    let texels = Texels::Colors(vec![(0..TABLE_SIDE.pow(3)).map(texel).collect()]);
    texture(&Asset { size: [TABLE_SIDE; 3], texels }, Type::Lut)
}

/// As in `shaders/nodes/tonemap.wgsl`. The Godot tests compare the two.
fn soft_clip(light: Vec3) -> Vec3 {
    light.min(1.0 - 0.2 * (4.0 - 5.0 * light).min(Vec3::ZERO).exp())
}

/// Khronos PBR Neutral.
fn neutral(light: Vec3) -> Vec3 {
    const SHOULDER: f32 = 0.76;
    let darkest = light.min_element();
    let lowered = light - if darkest < 0.08 { darkest - 6.25 * darkest * darkest } else { 0.04 };
    let peak = lowered.max_element();
    if peak < SHOULDER {
        return lowered;
    }
    let new_peak = 1.0 - (1.0 - SHOULDER).powi(2) / (peak + 1.0 - 2.0 * SHOULDER);
    (lowered * new_peak / peak).lerp(Vec3::splat(new_peak), 1.0 - 1.0 / (0.15 * (peak - new_peak) + 1.0))
}
