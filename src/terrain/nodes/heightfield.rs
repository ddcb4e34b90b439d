//! `heightfield`: octaves of Perlin noise.

use super::ports::{height_port, resolution_port, seed_port, size_port};
use super::{Role, TerrainInputs, TerrainNode, TerrainResult};
use crate::library::Port;
use crate::terrain::random::Noise;

pub const NODE: TerrainNode = TerrainNode {
    name: "heightfield",
    doc: "Rolling hills made from octaves of Perlin noise.\n\
        @unit m: size, height",
    role: Role::Shape,
    inputs: || {
        vec![
            seed_port(),
            resolution_port(256),
            size_port(400),
            height_port(30, "Metres from the lowest point to the highest."),
            Port::count("octaves", 7, "Layers of ever finer detail.")
                .slider_within([1.0, 10.0], [1.0, Noise::LAYERS as f64]),
            Port::number("persistence", 0.5, "Each layer's height, as a fraction of the one before.")
                .slider_within([0.0, 1.0], [0.0, 2.0]),
            Port::number("lacunarity", 2, "How many times finer each layer is.").slider_within([1.0, 4.0], [0.1, 8.0]),
            Port::number("scale", 2, "Hills along one edge, in the first layer.")
                .slider_within([0.5, 16.0], [0.0, 1e3]),
        ]
    },
    run,
};

fn run(inputs: &TerrainInputs) -> TerrainResult {
    let settings = &inputs.settings;
    let [size, scale, lacunarity, persistence] =
        ["size", "scale", "lacunarity", "persistence"].map(|name| settings.number(name));
    let octave = |layer: i32| (scale / size * lacunarity.powi(layer), persistence.powi(layer));
    let octaves: Vec<_> = (0..).map(octave).take(settings.count("octaves")).collect();
    let noise = Noise::new(settings.count("seed"));
    let field = inputs.generate(settings.count("resolution"), size, |position| {
        let layers = octaves.iter().enumerate();
        layers.map(|(layer, &(frequency, weight))| weight * noise.sample(layer, position * frequency)).sum()
    })?;
    Ok(field.normalized(settings.number("height")))
}
