//! What happens on one strip of the desert: shelter, lifting, hopping and avalanches.

use std::f32::consts::FRAC_1_SQRT_2;

use glam::{Vec2, Vec4};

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
        let (beside, level) = (Vec4::new(FRAC_1_SQRT_2, 1.0, FRAC_1_SQRT_2, 0.0), Vec4::new(1.0, 0.0, 1.0, 0.0));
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
        let (columns, reach) = (self.columns as usize, self.wind.abs().max_element());
        let (slant, phase, is_along_x) =
            (self.wind.abs().min_element() / reach, self.random.unit(), self.wind.x.abs() == reach);
        let lines = if is_along_x { self.columns } else { self.rows };
        let steps_aside: Vec<bool> = (0..lines).map(|line| (phase + line as f32 * slant).fract() < slant).collect();
        let fall = SHELTER_SLOPE * slabs_per_cell / reach;
        // A slanting step is longer, but the same small bump must shelter the next cell at any angle.
        let brink = fall * (1.0 - reach);
        let downwind = |index: usize, count: usize, wind: f32| if wind > 0.0 { index } else { count - 1 - index };

        for row in (0..self.rows as usize).map(|index| downwind(index, self.rows as usize, self.wind.y)) {
            let (top, shelter) = (&self.top[row * columns..][..columns], &mut self.shelter[row * columns..][..columns]);
            let last = downwind(columns - 1, columns, self.wind.x);
            let (mut before, mut corner) = ((top[last] + brink).max(shelter[last]), skyline[last]);
            for x in (0..columns).map(|index| downwind(index, columns, self.wind.x)) {
                let (line, straight) = if is_along_x { (x, before) } else { (row, skyline[x]) };
                let height = if steps_aside[line] { corner } else { straight } - fall;
                (before, corner) = (if height > top[x] + brink { height } else { top[x] + brink }, skyline[x]);
                (shelter[x], skyline[x]) = (height, before);
            }
        }
    }

    /// Does the errands and, if it `lifts`, one event for each cell. Returns what must wait.
    pub fn work(mut self, errands: Vec<Errand>, lifts: bool) -> Vec<Errand> {
        for Errand(act, [x, z]) in errands {
            let at = [x, (z - self.first_row * PARTS).rem_euclid(self.all_rows * PARTS)];
            let (cell, dice) = (at.map(|parts| parts / PARTS), self.random.next());
            match act {
                _ if !self.is_inside(cell[1]) => self.postpone(act, at),
                Act::Lift => self.lift(at),
                Act::Alight => self.alight(at, dice),
                Act::Slide => self.slide(cell, dice),
                Act::Cave => {
                    if let Some(donor) = self.donor(cell, self.top[self.index(cell)], dice) {
                        self.top[self.index(cell)] += 1.0;
                        self.take(donor, dice);
                    }
                }
            }
        }
        for _ in 0..if lifts { self.top.len() } else { 0 } {
            let dice = self.random.next();
            let at = [((dice & 0xFFFF_FFFF) * self.columns as u64) >> 16, ((dice >> 32) * self.rows as u64) >> 16]
                .map(|parts| parts as i32);
            if self.is_inside(at[1] >> 16) { self.lift(at) } else { self.postpone(Act::Lift, at) }
        }
        self.waiting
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
    fn lift(&mut self, at: [i32; 2]) {
        let cell = at.map(|parts| parts >> 16);
        let (index, top) = (self.index(cell), self.top[self.index(cell)]);
        if (top > self.rock[index]) & (top >= self.shelter[index]) {
            let dice = self.random.next();
            let [x, z] = self.strays[(dice >> 48) as usize % 16];
            self.take(cell, dice >> 56);
            self.alight(self.hopped([at[0] + x, at[1] + z]), dice);
        }
    }

    fn hopped(&self, [x, z]: [i32; 2]) -> [i32; 2] {
        let (x, width) = (x + self.hop[0], self.columns * PARTS);
        [if (0..width).contains(&x) { x } else { x.rem_euclid(width) }, z + self.hop[1]]
    }

    #[inline(always)]
    fn alight(&mut self, mut at: [i32; 2], mut dice: u64) {
        loop {
            let cell = at.map(|parts| parts >> 16);
            if !self.is_inside(cell[1]) {
                return self.postpone(Act::Alight, at);
            }
            let (index, top) = (self.index(cell), self.top[self.index(cell)]);
            let chance = if top > self.rock[index] { ON_SAND } else { ON_ROCK };
            if ((dice as u8) < chance) | (top < self.shelter[index]) {
                return self.slide(cell, dice >> 8);
            }
            (at, dice) = (self.hopped(at), dice.wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(8));
        }
    }

    /// Adds a slab, which slides down the steepest way for as long as that is too steep.
    #[inline(always)]
    fn slide(&mut self, mut cell: [i32; 2], mut dice: u64) {
        loop {
            let (index, nearness) = (self.index(cell), &self.nearness[dice as usize % 8]);
            let (top, around) = (self.top[index] + 1.0, self.around(self.top, cell));
            let Some(lower) = self.steepest(
                cell,
                [0, 1, 2].map(|row| (top - around[row]) * nearness[row]),
                self.steepest[usize::from(self.top[index] < self.shelter[index])],
            ) else {
                self.top[index] = top;
                return;
            };
            if !self.is_inside(lower[1]) {
                return self.postpone(Act::Slide, lower.map(|cells| cells * PARTS));
            }
            (cell, dice) = (lower, dice.rotate_right(3));
        }
    }

    /// Takes a slab. If a neighbour then caves in, it is that one which ends up lower, and so on.
    #[inline(always)]
    fn take(&mut self, mut cell: [i32; 2], mut dice: u64) {
        while self.is_inside(cell[1]) {
            let Some(donor) = self.donor(cell, self.top[self.index(cell)] - 1.0, dice) else { break };
            (cell, dice) = (donor, dice.wrapping_add(3));
        }
        self.top[self.index(cell)] -= 1.0;
        if !self.is_inside(cell[1]) {
            self.postpone(Act::Cave, cell.map(|cells| cells * PARTS));
        }
    }

    /// The neighbour whose sand would slide onto `cell` if that stood at `top`.
    #[inline(always)]
    fn donor(&self, cell: [i32; 2], top: f32, dice: u64) -> Option<[i32; 2]> {
        let (around, nearness) = (self.around(self.top, cell), &self.nearness[dice as usize % 8]);
        let slopes = [0, 1, 2].map(|row| (around[row] - top) * nearness[row]);
        let limit = self.steepest[usize::from(top + 1.0 < self.shelter[self.index(cell)])];
        is_too_steep(slopes, limit).then_some(())?;
        // Bare rock stands at any angle.
        let rock = self.around(self.rock, cell);
        self.steepest(
            cell,
            [0, 1, 2].map(|row| Vec4::select(around[row].cmpgt(rock[row]), slopes[row], Vec4::ZERO)),
            limit,
        )
    }

    /// The neighbour with the greatest of `slopes`, if that is more than `limit`.
    #[inline(always)]
    fn steepest(&self, [x, z]: [i32; 2], slopes: [Vec4; 3], limit: f32) -> Option<[i32; 2]> {
        is_too_steep(slopes, limit).then_some(())?;
        let greatest = Vec4::splat(slopes[0].max(slopes[1]).max(slopes[2]).max_element());
        let [a, b, c] = slopes.map(|row| row.cmpeq(greatest).bitmask());
        let lane = (a | b << 4 | c << 8).trailing_zeros() as i32;
        Some([self.wrapped(x + lane % 4 - 1), z + lane / 4 - 1])
    }

    fn wrapped(&self, x: i32) -> i32 {
        if (0..self.columns).contains(&x) { x } else { x.rem_euclid(self.columns) }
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
        [-1, 0, 1]
            .map(|row| Vec4::from([-1, 0, 1, 1].map(|column| grid[self.index([self.wrapped(x + column), z + row])])))
    }
}

fn is_too_steep([a, b, c]: [Vec4; 3], limit: f32) -> bool {
    a.max(b).max(c).cmpgt(Vec4::splat(limit)).any()
}
