//! `bloom`: its ports. Its passes are in `shaders/passes/bloom.wgsl`.

use crate::library::{NodeType, Port, Stage, Type};

pub fn declare() -> NodeType {
    let inputs = vec![
        Port::new("image", Type::Image, "The picture, in unclipped light."),
        Port::number("threshold", 1.0, "Only light above this glows.").slider(0.0, 4.0).with_limits(0.0, 6e4),
        Port::number("knee", 0.5, "Softens the threshold, by this share of it.")
            .slider(0.0, 1.0)
            .with_limits(0.0, 10.0),
        Port::number("intensity", 1.0, "How much of the glow is added.").slider(0.0, 4.0).with_limits(0.0, 1e3),
        Port::number("radius", 0.6, "The glow's reach: 0 is tight, 1 spans much of the picture.")
            .slider(0.0, 1.0)
            .with_limits(0.0, 100.0),
        Port::number("firefly_filter", 0.0, "Damps lone bright pixels. At 1 it takes the glow off glitter.")
            .with_limits(0.0, 1.0),
    ];
    NodeType::native("bloom", Stage::Post, "Makes bright light glow, as it does in a lens.", inputs)
}
