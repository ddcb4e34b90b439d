//! A picture of unclipped linear values, read back from the GPU.

use half::f16;

pub struct HdrImage {
    pub size: [u32; 2],
    /// Red, green, blue and alpha of each pixel.
    pub(super) channels: Vec<f16>,
}

impl HdrImage {
    /// Passes store infinity as 65,000, and blending samples may lower that a little.
    const INFINITY_THRESHOLD: f16 = f16::from_f32_const(6e4);

    pub fn pixels(&self) -> impl Iterator<Item = [f32; 3]> {
        self.channels.as_chunks().0.iter().map(|&[red, green, blue, _]| [red, green, blue].map(f32::from))
    }

    pub fn pixel(&self, [x, y]: [u32; 2]) -> [f32; 3] {
        let start = 4 * (y as usize * self.size[0] as usize + x as usize);
        std::array::from_fn(|channel| self.channels[start + channel].into())
    }

    /// The pixels that are NaN, or so bright that they may have been infinite.
    pub fn non_finite_pixels(&self) -> Vec<[u32; 2]> {
        // Without the sign bit, a NaN's bit pattern is greater than that of any number.
        let is_non_finite = |channel: &f16| channel.to_bits() & 0x7FFF >= Self::INFINITY_THRESHOLD.to_bits();
        let pixels = (0..).zip(self.channels.as_chunks::<4>().0).filter(|(_, pixel)| pixel.iter().any(is_non_finite));
        pixels.map(|(index, _): (u32, _)| [index % self.size[0], index / self.size[0]]).collect()
    }
}
