//! What a post node's file asks of its passes: a smaller target, a prepass, mip levels and distances.

use crate::library::ports::{InputAccess, Port};

#[derive(Clone, Debug, Default)]
pub struct PostCode {
    pub scale: Scale,
    pub prepass: Option<Prepass>,
    /// Whether it calls `image_blurred`, which reads mip levels.
    pub blurs: bool,
    pub reads_distance: bool,
}

/// Functions of the node's file that draw one of its `WholeImage` parameters, at half the picture's size.
#[derive(Clone, Debug)]
pub struct Prepass {
    /// The position of the drawn parameter in the node's function. It is not an input.
    pub parameter: usize,
    /// The first function alone, or with the two that go down and up a pyramid. Each has its name and its parameters.
    pub functions: Vec<(String, Vec<Port>)>,
}

/// A target's size as a fraction of the picture's, in 65,536ths.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Scale(u32);

impl Default for Scale {
    fn default() -> Self {
        Self::FULL
    }
}

impl Scale {
    pub const FULL: Self = Self(1 << 16);

    pub fn new(fraction: f64) -> Self {
        Self((fraction * f64::from(Self::FULL.0)) as u32)
    }

    pub fn halved(times: u32) -> Self {
        Self(Self::FULL.0 >> times)
    }

    pub fn fraction(self) -> f64 {
        f64::from(self.0) / f64::from(Self::FULL.0)
    }

    /// A side of the picture at this scale, rounded up.
    pub fn of(self, side: u32) -> u32 {
        (f64::from(side) * self.fraction()).ceil() as u32
    }
}

impl PostCode {
    /// Whether the node's function or its prepass sees all of this image input.
    pub fn reads_whole(&self, input: &Port) -> bool {
        input.access == InputAccess::Whole || self.prepass.as_ref().is_some_and(|prepass| prepass.takes(input))
    }
}

impl Prepass {
    pub fn takes(&self, input: &Port) -> bool {
        self.functions.iter().flat_map(|(_, parameters)| parameters).any(|parameter| parameter.name == input.name)
    }
}
