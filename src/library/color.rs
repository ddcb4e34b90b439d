//! Converts between sRGB, in which files store colours, and linear RGB, in which shaders compute.

pub fn linear_from_srgb(encoded: f32) -> f32 {
    if encoded <= 0.04045 { encoded / 12.92 } else { ((encoded + 0.055) / 1.055).powf(2.4) }
}

pub fn srgb_from_linear(linear: f32) -> f32 {
    if linear <= 0.003_130_8 { linear * 12.92 } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 }
}

/// The nearest 8-bit sRGB value. Input above 1 is clamped.
pub fn byte_from_linear(linear: f32) -> u8 {
    (srgb_from_linear(linear) * 255.0).round() as u8
}

/// Parses an sRGB `#RRGGBB` into linear RGB.
pub fn from_hex(text: &str) -> Option<[f32; 3]> {
    let digits = text.strip_prefix('#')?;
    let well_formed = digits.len() == 6 && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    let [_, red, green, blue] = u32::from_str_radix(digits, 16).ok().filter(|_| well_formed)?.to_be_bytes();
    Some([red, green, blue].map(|level| linear_from_srgb(f32::from(level) / 255.0)))
}

pub fn to_hex(linear: [f32; 3]) -> String {
    let [red, green, blue] = linear.map(byte_from_linear);
    format!("#{red:02X}{green:02X}{blue:02X}")
}

/// A colour that may be brighter than white, in the two parts that the user edits.
#[derive(Clone, Copy, PartialEq)]
pub struct HdrColor {
    pub srgb: [u8; 3],
    /// Multiplies the linear colour.
    pub intensity: f32,
}

impl HdrColor {
    /// The intensity is 1 unless a channel exceeds that.
    pub fn of(linear: [f32; 3]) -> Self {
        let intensity = linear.into_iter().fold(1.0, f32::max);
        Self { srgb: linear.map(|channel| byte_from_linear(channel / intensity)), intensity }
    }

    /// The linear colour without the intensity.
    pub fn base(self) -> [f32; 3] {
        self.srgb.map(|level| linear_from_srgb(f32::from(level) / 255.0))
    }

    pub fn linear(self) -> [f32; 3] {
        self.base().map(|channel| channel * self.intensity)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hex_is_srgb_in_either_case() {
        let [red, green, blue] = from_hex("#ff8000").unwrap();
        assert_eq!(red, 1.0);
        assert_eq!(blue, 0.0);
        assert!((green - 0.215_86).abs() < 1e-5);
        assert_eq!(to_hex([red, green, blue]), "#FF8000");
        assert_eq!(["#+12345", "#12345", "FF8000", "#ééé"].map(from_hex), [None; 4]);
    }
}
