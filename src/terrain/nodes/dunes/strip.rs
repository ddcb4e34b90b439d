//! What happens on one strip of the desert: shelter, lifting, hopping and avalanches.

use std::f32::consts::FRAC_1_SQRT_2;

use glam::{Vec2, Vec4};

use super::queue::Queue;
use crate::terrain::random::Random;

const HOP_CELLS: f32 = 3.0;
/// A slab strays up to this many cells to either side, which rounds the noses of barchans.
const STRAY_CELLS: f32 = 1.2;
/// The wind's shadow falls 15° from a crest. This is the tangent.
const SHELTER_SLOPE: f32 = 0.268;
/// The chances, out of 256, that a hopping slab settles.
const ON_SAND: u8 = 154;
const ON_ROCK: u8 = 102;
/// Positions are in this many parts of a cell, so that a hop keeps its true direction.
const PARTS: i32 = 1 << 16;

/// Slabs lifted before those already moving take their next turn.
const BATCH: usize = 128;

#[derive(Clone, Copy)]
enum Act {
    /// A slab is lifted here, if there is one and the wind reaches it.
    Lift,
    /// A slab has hopped to here, and may settle.
    Alight,
    /// A slab has settled here, and may slide on.
    Slide,
    /// A slab was taken from here, and a neighbour may cave in.
    Cave,
}

/// An act that had to wait, at its place in the whole grid.
#[derive(Clone, Copy)]
pub struct Errand(Act, [i32; 2]);

pub struct Strip<'a> {
    top: &'a mut [f32],
    shelter: &'a mut [f32],
    rock: &'a [f32],
    columns: i32,
    rows: i32,
    first_row: i32,
    all_rows: i32,
    /// The greatest step between neighbours that sand holds: in the wind, and in shelter.
    steepest: [f32; 2],
    wind: Vec2,
    hop: [i32; 2],
    strays: [[i32; 2]; 16],
    /// One over the distance to each neighbour, row by row. Each set breaks ties in another way.
    nearness: [[Vec4; 3]; 8],
    random: Random,
    waiting: Vec<Errand>,
}

impl Errand {
    pub fn row(&self) -> usize {
        (self.1[1] / PARTS) as usize
    }
}

impl<'a> Strip<'a> {
    pub fn new(
        [top, shelter]: [&'a mut [f32]; 2],
        rock: &'a [f32],
        grid: [usize; 2],
        first_row: usize,
        steepest: [f32; 2],
        wind: Vec2,
        mut random: Random,
    ) -> Self {
        let [columns, rows, first_row, all_rows] =
            [grid[0], top.len() / grid[0], first_row, grid[1]].map(|count| count as i32);
        let beside = Vec4::new(FRAC_1_SQRT_2, 1.0, FRAC_1_SQRT_2, 0.0);
        let level = Vec4::new(1.0, 0.0, 1.0, 0.0);
        let nearness = [(); 8].map(|()| {
            [beside, level, beside].map(|row| row * Vec4::from([(); 4].map(|()| 1.0 + 1e-4 * random.unit())))
        });
        let in_parts = |cells: Vec2| (cells * PARTS as f32).to_array().map(|parts| parts.round() as i32);
        let hop = in_parts(wind * HOP_CELLS);
        let strays = std::array::from_fn(|index| in_parts(wind.perp() * STRAY_CELLS * (index as f32 / 7.5 - 1.0)));
        Self {
            top,
            shelter,
            rock,
            columns,
            rows,
            first_row,
            all_rows,
            steepest,
            wind,
            hop,
            strays,
            nearness,
            random,
            waiting: Vec::new(),
        }
    }

    /// Carries the shadow of each crest downwind. `skyline` is that of the row upwind of the strip.
    pub fn cast_shelter(&mut self, mut skyline: Vec<f32>, slabs_per_cell: f32) {
        // Shadows run along the wind's main axis, and step aside as often as its true direction asks.
        // Blending two neighbours instead would blur them, and dunes would grow slower at a slant.
        let columns = self.columns as usize;
        let reach = self.wind.abs().max_element();
        let slant = self.wind.abs().min_element() / reach;
        let phase = self.random.unit();
        let is_along_x = self.wind.x.abs() == reach;
        let lines = if is_along_x { self.columns } else { self.rows };
        let steps_aside: Vec<bool> = (0..lines).map(|line| (phase + line as f32 * slant).fract() < slant).collect();
        let fall = SHELTER_SLOPE * slabs_per_cell / reach;
        // A slanting step is longer, but the same small bump must shelter the next cell at any angle.
        let brink = fall * (1.0 - reach);
        let downwind = |index: usize, count: usize, wind: f32| if wind > 0.0 { index } else { count - 1 - index };

        for row in (0..self.rows as usize).map(|index| downwind(index, self.rows as usize, self.wind.y)) {
            let top = &self.top[row * columns..][..columns];
            let shelter = &mut self.shelter[row * columns..][..columns];
            let last = downwind(columns - 1, columns, self.wind.x);
            let mut before = (top[last] + brink).max(shelter[last]);
            let mut corner = skyline[last];
            for x in (0..columns).map(|index| downwind(index, columns, self.wind.x)) {
                let (line, straight) = if is_along_x { (x, before) } else { (row, skyline[x]) };
                let height = if steps_aside[line] { corner } else { straight } - fall;
                before = if height > top[x] + brink { height } else { top[x] + brink };
                corner = skyline[x];
                shelter[x] = height;
                skyline[x] = before;
            }
        }
    }

    /// Does the errands and, if it `lifts`, one event for each cell. Returns what must wait.
    pub fn work(mut self, errands: Vec<Errand>, lifts: bool) -> Vec<Errand> {
        let (mut now, mut next): ([Queue; 4], [Queue; 4]) = Default::default();
        for Errand(act, [x, z]) in errands {
            now[act as usize].push_if(true, [x, (z - self.first_row * PARTS).rem_euclid(self.all_rows * PARTS)]);
        }
        let mut events = if lifts { self.top.len() } else { 0 };
        while events > 0 || now.iter().any(|queue| !queue.items().is_empty()) {
            let [lifted, alighting, sliding, caving] = &mut now;
            let [_, flying, slid, caved] = &mut next;
            for _ in 0..events.min(BATCH) {
                let dice = self.random.bits();
                let at = [((dice & 0xFFFF_FFFF) * self.columns as u64) >> 16, ((dice >> 32) * self.rows as u64) >> 16];
                lifted.push_if(true, at.map(|parts| parts as i32));
            }
            events = events.saturating_sub(BATCH);
            self.each(Act::Lift, lifted, |strip, at, dice| strip.lift(at, dice, alighting, caving));
            self.each(Act::Cave, caving, |strip, at, dice| strip.cave(at, dice, caved));
            self.each(Act::Alight, alighting, |strip, at, dice| strip.alight(at, dice, flying, sliding));
            self.each(Act::Slide, sliding, |strip, at, dice| strip.slide(at, dice, slid));
            std::mem::swap(&mut now, &mut next);
        }
        self.waiting
    }

    /// Empties a queue. Each place is handed to `work` with fresh dice, or else postponed.
    #[inline(always)]
    fn each(&mut self, act: Act, queue: &mut Queue, mut work: impl FnMut(&mut Self, [i32; 2], u32)) {
        let mut dice = self.random.bits();
        for &at in queue.items() {
            // Knuth's congruential generator: its high bits are good enough, and it is one multiplication.
            dice = dice.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            if self.is_inside(at[1] >> 16) { work(self, at, (dice >> 48) as u32) } else { self.postpone(act, at) }
        }
        queue.clear();
    }

    /// Whether a row and both its neighbours belong to this strip.
    fn is_inside(&self, row: i32) -> bool {
        ((row - 1) as u32) < (self.rows - 2).max(0) as u32
    }

    fn index(&self, [x, z]: [i32; 2]) -> usize {
        (z * self.columns + x) as usize
    }

    #[cold]
    fn postpone(&mut self, act: Act, [x, z]: [i32; 2]) {
        self.waiting.push(Errand(act, [x, (z + self.first_row * PARTS).rem_euclid(self.all_rows * PARTS)]));
    }

    #[inline(always)]
    fn lift(&mut self, at: [i32; 2], dice: u32, alighting: &mut Queue, caving: &mut Queue) {
        let cell = at.map(|parts| parts >> 16);
        let index = self.index(cell);
        let around = self.around(self.top, cell);
        let top = self.top[index];
        let is_lifted = (top > self.rock[index]) & (top >= self.shelter[index]);
        self.top[index] = top - f32::from(is_lifted);

        let [a, b, c] = [0, 1, 2].map(|row| (around[row] - (top - 1.0)) * self.nearness[0][row]);
        caving.push_if(is_lifted & a.max(b).max(c).cmpgt(Vec4::splat(self.steepest[0])).any(), at);
        let [x, z] = self.strays[dice as usize % 16];
        alighting.push_if(is_lifted, self.hopped([at[0] + x, at[1] + z]));
    }

    #[inline(always)]
    fn hopped(&self, [x, z]: [i32; 2]) -> [i32; 2] {
        [self.wrapped(x + self.hop[0]), z + self.hop[1]]
    }

    #[inline(always)]
    fn alight(&self, at: [i32; 2], dice: u32, flying: &mut Queue, sliding: &mut Queue) {
        let index = self.index(at.map(|parts| parts >> 16));
        let chance = [ON_ROCK, ON_SAND][usize::from(self.top[index] > self.rock[index])];
        let settles = ((dice as u8) < chance) | (self.top[index] < self.shelter[index]);
        sliding.push_if(settles, at);
        flying.push_if(!settles, self.hopped(at));
    }

    /// A slab stays, unless it would stand too steeply over a neighbour. Then it slides there.
    #[inline(always)]
    fn slide(&mut self, at: [i32; 2], dice: u32, slid: &mut Queue) {
        let cell = at.map(|parts| parts >> 16);
        let index = self.index(cell);
        let around = self.around(self.top, cell);
        let nearness = &self.nearness[dice as usize % 8];
        let top = self.top[index];
        let (slope, lower) = self.steepest(at, [0, 1, 2].map(|row| (top + 1.0 - around[row]) * nearness[row]));
        let stays = slope <= self.steepest[usize::from(top < self.shelter[index])];
        self.top[index] = top + f32::from(stays);
        slid.push_if(!stays, lower);
    }

    /// A neighbour whose sand stands too steeply over a cell gives it a slab, and may cave in turn.
    #[inline(always)]
    fn cave(&mut self, at: [i32; 2], dice: u32, caved: &mut Queue) {
        let cell = at.map(|parts| parts >> 16);
        let index = self.index(cell);
        let nearness = &self.nearness[dice as usize % 8];
        let top = self.top[index];
        let around = self.around(self.top, cell);
        let rock = self.around(self.rock, cell);
        // Bare rock stands at any angle.
        let rise =
            |row: usize| Vec4::select(around[row].cmpgt(rock[row]), (around[row] - top) * nearness[row], Vec4::ZERO);
        let (slope, donor) = self.steepest(at, [rise(0), rise(1), rise(2)]);
        let caves = slope > self.steepest[usize::from(top + 1.0 < self.shelter[index])];
        self.top[index] = top + f32::from(caves);
        self.top[self.index(donor.map(|parts| parts >> 16))] -= f32::from(caves);
        caved.push_if(caves, donor);
    }

    /// The greatest of the `slopes` around `at`, and the neighbour that has it.
    #[inline(always)]
    fn steepest(&self, [x, z]: [i32; 2], [a, b, c]: [Vec4; 3]) -> (f32, [i32; 2]) {
        let greatest = a.max(b).max(c).max_element();
        let found = |row: Vec4| row.cmpeq(Vec4::splat(greatest)).bitmask();
        // An unused fourth lane holds 0, and so does the cell itself, which is then found instead.
        let lane = ((found(a) | found(b) << 4 | found(c) << 8) & 0x777).trailing_zeros() as i32;
        (greatest, [self.wrapped(x + (lane % 4 - 1) * PARTS), z + (lane / 4 - 1) * PARTS])
    }

    #[inline(always)]
    fn wrapped(&self, x: i32) -> i32 {
        let width = self.columns * PARTS;
        if (0..width).contains(&x) { x } else { x.rem_euclid(width) }
    }

    /// The three rows around `cell`, each from the column before it. The fourth lanes are not used.
    #[inline(always)]
    fn around(&self, grid: &[f32], [x, z]: [i32; 2]) -> [Vec4; 3] {
        let columns = self.columns as usize;
        if (1..self.columns - 2).contains(&x) {
            let block = &grid[self.index([x - 1, z - 1])..][..2 * columns + 4];
            [Vec4::from_slice(block), Vec4::from_slice(&block[columns..]), Vec4::from_slice(&block[2 * columns..])]
        } else {
            self.around_the_seam(grid, [x, z])
        }
    }

    #[cold]
    fn around_the_seam(&self, grid: &[f32], [x, z]: [i32; 2]) -> [Vec4; 3] {
        [-1, 0, 1].map(|row| {
            Vec4::from([-1, 0, 1, 1].map(|column| grid[self.index([(x + column).rem_euclid(self.columns), z + row])]))
        })
    }
}
