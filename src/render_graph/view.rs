//! What changes from one run of a render graph to the next: the camera, the sun, the time and the picture's size.

use std::ops::BitOr;

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3};
use serde::Serialize;

use crate::cache::hash_of;
use crate::terrain::Frustum;

/// Its first 32 words are `Frame` of `shaders/lib/frame.wgsl`. `web/view.js` has the same layout.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct View {
    eye: Vec3,
    time: f32,
    right: Vec3,
    _ground_socket: u32,
    up: Vec3,
    _sky_socket: u32,
    forward: Vec3,
    pub weight: f32,
    sun: Vec3,
    pub is_coarse: u32,
    spread: Vec2,
    size: Vec2,
    jitter: Vec2,
    pub probe: Vec2,
    pub tile_origin: Vec2,
    tile_size: Vec2,
    /// The sun's direction along the ground.
    sun_heading: Vec3,
    pub sample_count: u32,
    pub sample_index: u32,
    /// A hash of what the imported resources hold.
    pub imports: u32,
    /// Of the simulation step that is taken or looked into: its index, and its time.
    pub step_index: u32,
    pub step_time: f32,
    /// The cell or the particle whose locals are wanted, counted from 1.
    pub traced_element: u32,
}

/// One member of a [`View`]: the index of its first word, and its number of words.
#[derive(Clone, Copy)]
pub struct Parameter(u32, u32);

/// A bit for each word of a [`View`].
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Parameters(pub u64);

/// One word of a small uniform buffer.
#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Word {
    Constant(u32),
    /// The word of the view at this index.
    Parameter(u32),
}

impl Parameter {
    pub const EYE: Self = Self(0, 3);
    pub const TIME: Self = Self(3, 1);
    pub const GROUND_SOCKET: Self = Self(7, 1);
    pub const SKY_SOCKET: Self = Self(11, 1);
    pub const FORWARD: Self = Self(12, 3);
    pub const WEIGHT: Self = Self(15, 1);
    pub const SUN: Self = Self(16, 3);
    pub const SIZE: Self = Self(22, 2);
    pub const JITTER: Self = Self(24, 2);
    pub const TILE_ORIGIN: Self = Self(28, 2);
    pub const TILE_SIZE: Self = Self(30, 2);
    pub const SUN_HEADING: Self = Self(32, 3);
    pub const SAMPLE_COUNT: Self = Self(35, 1);
    pub const IMPORTS: Self = Self(37, 1);
    pub const STEP: Self = Self(38, 3);
    pub const STEP_TIME: Self = Self(39, 1);

    /// The words of a `Frame`.
    pub fn frame() -> Vec<Word> {
        Self(0, 32).words().collect()
    }

    pub fn words(self) -> impl Iterator<Item = Word> {
        (self.0..self.0 + self.1).map(Word::Parameter)
    }

    /// Puts other words in its place in a `Frame`.
    pub fn replace(self, frame: &mut [Word], words: impl IntoIterator<Item = Word>) {
        for (place, word) in frame[self.0 as usize..][..self.1 as usize].iter_mut().zip(words) {
            *place = word;
        }
    }

    const fn bits(self) -> u64 {
        ((1 << self.1) - 1) << self.0
    }
}

impl Parameters {
    pub const NONE: Self = Self(0);
    pub const OF_SAMPLE: Self = Self(Parameter::WEIGHT.bits() | Parameter::JITTER.bits());
    pub const OF_TILE: Self = Self(Parameter::TILE_ORIGIN.bits() | Parameter::TILE_SIZE.bits());

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    pub fn has(self, parameter: Parameter) -> bool {
        self.0 & parameter.bits() != 0
    }
}

impl From<Parameter> for Parameters {
    fn from(parameter: Parameter) -> Self {
        Self(parameter.bits())
    }
}

impl BitOr for Parameters {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl View {
    /// For the first of one sample, and for the whole picture.
    pub fn new(frustum: &Frustum, sun: Vec3, size: [u32; 2], time: f32) -> Self {
        let Frustum { eye, right, up, forward, spread } = *frustum;
        // Rounded, so that a sun which only rises or sets keeps the very same heading.
        let sun_heading = (sun.with_y(0.0).normalize_or_zero() * 1e4).round().normalize_or_zero() + 0.0;
        Self { eye, right, up, forward, spread, sun, sun_heading, time, weight: 1.0, sample_count: 1, ..Self::zeroed() }
            .with_size(size)
    }

    /// The same view in a picture of another size.
    pub fn with_size(self, size: [u32; 2]) -> Self {
        Self { size: size.map(|side| side as f32).into(), ..self }.tile(0, size[0])
    }

    /// For the columns of the picture that start at `left`.
    pub fn tile(self, left: u32, width: u32) -> Self {
        Self { tile_origin: Vec2::new(left as f32, 0.0), tile_size: self.size.with_x(width as f32), ..self }
    }

    /// For one anti-aliasing sample. Sample 0 is at the pixel centres.
    pub fn sample(self, sample_index: u32) -> Self {
        // Roberts' R2 sequence covers the pixel evenly, for any number of samples.
        let jitter = (0.5 + sample_index as f32 * Vec2::new(0.754_877_7, 0.569_840_3)).fract() - 0.5;
        Self { jitter, weight: 1.0 / (sample_index + 1) as f32, sample_index, ..self }
    }

    pub fn with_sample_count(self, sample_count: u32) -> Self {
        Self { sample_count, ..self }
    }

    pub fn size(&self) -> [u32; 2] {
        self.size.to_array().map(|side| side as u32)
    }

    pub fn tile_size(&self) -> [u32; 2] {
        self.tile_size.to_array().map(|side| side as u32)
    }

    pub fn bits_of(&self, word: Word) -> u32 {
        match word {
            Word::Constant(bits) => bits,
            Word::Parameter(index) => bytemuck::cast_slice(bytemuck::bytes_of(self))[index as usize],
        }
    }

    /// A hash of `key` and of some parameters.
    pub fn hash_with(&self, key: u64, Parameters(bits): Parameters) -> u64 {
        let mut words: [u32; size_of::<Self>() / 4] = bytemuck::cast(*self);
        for (index, word) in words.iter_mut().enumerate() {
            *word *= (bits >> index & 1) as u32;
        }
        hash_of((key, words))
    }
}
