//! Simulates one strip of the grid: wind shadows, lifting, hopping and avalanches.

use std::f32::consts::FRAC_1_SQRT_2;

use glam::{Vec2, Vec4};

use super::queue::Queue;
use crate::terrain::random::Random;

const HOP_CELLS: f32 = 3.0;
/// A slab is offset by up to this many cells to either side, which rounds the noses of barchans.
const SCATTER_CELLS: f32 = 1.2;
/// The wind's shadow falls 15° from a crest. This is the tangent.
const SHADOW_SLOPE: f32 = 0.268;
/// The probabilities, out of 256, that a hopping slab is deposited.
const DEPOSIT_ON_SAND: u8 = 154;
const DEPOSIT_ON_ROCK: u8 = 102;
/// Positions are 16.16 fixed point, so that a hop keeps its exact direction. This is one cell.
const FIXED_ONE: i32 = 1 << 16;

/// How many lift events are generated before the moving slabs are processed again.
const BATCH: usize = 128;

#[derive(Clone, Copy)]
enum EventKind {
    /// A slab is lifted here, if there is one and it is not in shadow.
    Lift,
    /// A slab has hopped to here, and may be deposited.
    Deposit,
    /// A slab was deposited here, and may slide further.
    Slide,
    /// A slab was removed from here, and a neighbour may collapse.
    Collapse,
}

/// An event that was too close to a strip's edge, and waits for the next pass.
#[derive(Clone, Copy)]
pub struct DeferredEvent {
    kind: EventKind,
    /// In fixed point, relative to the whole grid.
    position: [i32; 2],
}

pub struct Strip<'a> {
    top: &'a mut [f32],
    shadow: &'a mut [f32],
    rock: &'a [f32],
    columns: i32,
    rows: i32,
    first_row: i32,
    all_rows: i32,
    /// The largest stable height difference between neighbours: in the wind, and in its shadow.
    max_difference: [f32; 2],
    wind: Vec2,
    hop: [i32; 2],
    scatter: [[i32; 2]; 16],
    /// One over the distance to each neighbour, row by row. The eight sets are jittered to break ties differently.
    inverse_distances: [[Vec4; 3]; 8],
    random: Random,
    deferred: Vec<DeferredEvent>,
}

impl DeferredEvent {
    pub fn row(&self) -> usize {
        (self.position[1] / FIXED_ONE) as usize
    }
}

impl<'a> Strip<'a> {
    pub fn new(
        [top, shadow]: [&'a mut [f32]; 2],
        rock: &'a [f32],
        grid: [usize; 2],
        first_row: usize,
        max_difference: [f32; 2],
        wind: Vec2,
        mut random: Random,
    ) -> Self {
        let outer_row = Vec4::new(FRAC_1_SQRT_2, 1.0, FRAC_1_SQRT_2, 0.0);
        let middle_row = Vec4::new(1.0, 0.0, 1.0, 0.0);
        let inverse_distances = [(); 8].map(|()| {
            [outer_row, middle_row, outer_row].map(|row| row * Vec4::from([(); 4].map(|()| 1.0 + 1e-4 * random.unit())))
        });
        let rows = (top.len() / grid[0]) as i32;
        let to_fixed = |cells: Vec2| (cells * FIXED_ONE as f32).to_array().map(|fixed| fixed.round() as i32);
        let hop = to_fixed(wind * HOP_CELLS);
        let scatter = std::array::from_fn(|index| to_fixed(wind.perp() * SCATTER_CELLS * (index as f32 / 7.5 - 1.0)));
        Self {
            top,
            shadow,
            rock,
            columns: grid[0] as i32,
            rows,
            first_row: first_row as i32,
            all_rows: grid[1] as i32,
            max_difference,
            wind,
            hop,
            scatter,
            inverse_distances,
            random,
            deferred: Vec::new(),
        }
    }

    /// Propagates each crest's shadow downwind. `upwind_heights` is the higher of surface and shadow in the row upwind.
    pub fn cast_shadows(&mut self, mut upwind_heights: Vec<f32>, slabs_per_cell: f32) {
        // Shadows run along the wind's major axis, and step sideways as often as its exact direction needs.
        // Blending two neighbours instead would blur them, and dunes would grow slower in a diagonal wind.
        let columns = self.columns as usize;
        let major = self.wind.abs().max_element();
        let slant = self.wind.abs().min_element() / major;
        let phase = self.random.unit();
        let is_along_x = self.wind.x.abs() == major;
        let lines = if is_along_x { self.columns } else { self.rows };
        let steps_sideways: Vec<bool> = (0..lines).map(|line| (phase + line as f32 * slant).fract() < slant).collect();
        let fall = SHADOW_SLOPE * slabs_per_cell / major;
        // A diagonal step is longer, but the same small bump must shadow the next cell at any angle.
        let crest_bias = fall * (1.0 - major);
        let downwind = |index: usize, count: usize, wind: f32| if wind > 0.0 { index } else { count - 1 - index };

        for row in (0..self.rows as usize).map(|index| downwind(index, self.rows as usize, self.wind.y)) {
            let top = &self.top[row * columns..][..columns];
            let shadow = &mut self.shadow[row * columns..][..columns];
            let last = downwind(columns - 1, columns, self.wind.x);
            let mut before = (top[last] + crest_bias).max(shadow[last]);
            let mut diagonal = upwind_heights[last];
            for x in (0..columns).map(|index| downwind(index, columns, self.wind.x)) {
                let (line, straight) = if is_along_x { (x, before) } else { (row, upwind_heights[x]) };
                let height = if steps_sideways[line] { diagonal } else { straight } - fall;
                before = if height > top[x] + crest_bias { height } else { top[x] + crest_bias };
                diagonal = upwind_heights[x];
                shadow[x] = height;
                upwind_heights[x] = before;
            }
        }
    }

    /// Raises the shadow at some cells of the whole grid.
    pub fn add_shadows(&mut self, cells: &[(usize, f32)]) {
        let [first, count] = [self.first_row, self.all_rows].map(|rows| (rows * self.columns) as usize);
        for &(cell, height) in cells {
            if let Some(shadow) = self.shadow.get_mut((cell + count - first) % count) {
                *shadow = shadow.max(height);
            }
        }
    }

    /// Processes the deferred events and, with `lifts`, one lift event for each cell. Returns the events it defers.
    pub fn run(mut self, events: Vec<DeferredEvent>, lifts: bool) -> Vec<DeferredEvent> {
        let mut now: [Queue; 4] = Default::default();
        let mut next: [Queue; 4] = Default::default();
        for DeferredEvent { kind, position: [x, z] } in events {
            now[kind as usize]
                .push_if(true, [x, (z - self.first_row * FIXED_ONE).rem_euclid(self.all_rows * FIXED_ONE)]);
        }
        let mut lifts_left = if lifts { self.top.len() } else { 0 };
        while lifts_left > 0 || now.iter().any(|queue| !queue.items().is_empty()) {
            let [lifted, depositing, sliding, collapsing] = &mut now;
            let [_, flying, slid, collapsed] = &mut next;
            for _ in 0..lifts_left.min(BATCH) {
                let bits = self.random.bits();
                let position =
                    [((bits & 0xFFFF_FFFF) * self.columns as u64) >> 16, ((bits >> 32) * self.rows as u64) >> 16];
                lifted.push_if(true, position.map(|fixed| fixed as i32));
            }
            lifts_left = lifts_left.saturating_sub(BATCH);
            self.process(EventKind::Lift, lifted, |strip, position, bits| {
                strip.lift(position, bits, depositing, collapsing);
            });
            self.process(EventKind::Collapse, collapsing, |strip, position, bits| {
                strip.collapse(position, bits, collapsed);
            });
            self.process(EventKind::Deposit, depositing, |strip, position, bits| {
                strip.deposit(position, bits, flying, sliding);
            });
            self.process(EventKind::Slide, sliding, |strip, position, bits| strip.slide(position, bits, slid));
            std::mem::swap(&mut now, &mut next);
        }
        self.deferred
    }

    /// Empties a queue. Each position is passed to `work` with 16 random bits, or deferred if it is at the edge.
    #[inline(always)]
    fn process(&mut self, kind: EventKind, queue: &mut Queue, mut work: impl FnMut(&mut Self, [i32; 2], u32)) {
        let mut bits = self.random.bits();
        for &position in queue.items() {
            // Knuth's congruential generator: its high bits are good enough, and it is one multiplication.
            bits = bits.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            if self.is_inside(position[1] >> 16) {
                work(self, position, (bits >> 48) as u32);
            } else {
                self.defer(kind, position);
            }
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
    fn defer(&mut self, kind: EventKind, [x, z]: [i32; 2]) {
        let position = [x, (z + self.first_row * FIXED_ONE).rem_euclid(self.all_rows * FIXED_ONE)];
        self.deferred.push(DeferredEvent { kind, position });
    }

    #[inline(always)]
    fn lift(&mut self, position: [i32; 2], bits: u32, depositing: &mut Queue, collapsing: &mut Queue) {
        let cell = position.map(|fixed| fixed >> 16);
        let index = self.index(cell);
        let neighbourhood = self.neighbourhood(self.top, cell);
        let top = self.top[index];
        let is_lifted = (top > self.rock[index]) & (top >= self.shadow[index]);
        self.top[index] = top - f32::from(is_lifted);

        let [a, b, c] = [0, 1, 2].map(|row| (neighbourhood[row] - (top - 1.0)) * self.inverse_distances[0][row]);
        collapsing.push_if(is_lifted & a.max(b).max(c).cmpgt(Vec4::splat(self.max_difference[0])).any(), position);
        let [x, z] = self.scatter[bits as usize % 16];
        depositing.push_if(is_lifted, self.hopped([position[0] + x, position[1] + z]));
    }

    #[inline(always)]
    fn hopped(&self, [x, z]: [i32; 2]) -> [i32; 2] {
        [self.wrapped(x + self.hop[0]), z + self.hop[1]]
    }

    #[inline(always)]
    fn deposit(&self, position: [i32; 2], bits: u32, flying: &mut Queue, sliding: &mut Queue) {
        let index = self.index(position.map(|fixed| fixed >> 16));
        let chance = [DEPOSIT_ON_ROCK, DEPOSIT_ON_SAND][usize::from(self.top[index] > self.rock[index])];
        let settles = ((bits as u8) < chance) | (self.top[index] < self.shadow[index]);
        sliding.push_if(settles, position);
        flying.push_if(!settles, self.hopped(position));
    }

    /// A slab stays, unless the slope down to a neighbour would be too steep. Then it slides there.
    #[inline(always)]
    fn slide(&mut self, position: [i32; 2], bits: u32, slid: &mut Queue) {
        let cell = position.map(|fixed| fixed >> 16);
        let index = self.index(cell);
        let neighbourhood = self.neighbourhood(self.top, cell);
        let inverse_distances = &self.inverse_distances[bits as usize % 8];
        let top = self.top[index];
        let (slope, lower) = self.steepest_neighbour(
            position,
            [0, 1, 2].map(|row| (top + 1.0 - neighbourhood[row]) * inverse_distances[row]),
        );
        let stays = slope <= self.max_difference[usize::from(top < self.shadow[index])];
        self.top[index] = top + f32::from(stays);
        slid.push_if(!stays, lower);
    }

    /// If the sand on a neighbour is too far above this cell, it gives the cell a slab, and may collapse in turn.
    #[inline(always)]
    fn collapse(&mut self, position: [i32; 2], bits: u32, collapsed: &mut Queue) {
        let cell = position.map(|fixed| fixed >> 16);
        let index = self.index(cell);
        let inverse_distances = &self.inverse_distances[bits as usize % 8];
        let top = self.top[index];
        let neighbourhood = self.neighbourhood(self.top, cell);
        let rock = self.neighbourhood(self.rock, cell);
        // Bare rock is stable at any angle.
        let rise = |row: usize| {
            Vec4::select(
                neighbourhood[row].cmpgt(rock[row]),
                (neighbourhood[row] - top) * inverse_distances[row],
                Vec4::ZERO,
            )
        };
        let (slope, donor) = self.steepest_neighbour(position, [rise(0), rise(1), rise(2)]);
        let collapses = slope > self.max_difference[usize::from(top + 1.0 < self.shadow[index])];
        self.top[index] = top + f32::from(collapses);
        self.top[self.index(donor.map(|fixed| fixed >> 16))] -= f32::from(collapses);
        collapsed.push_if(collapses, donor);
    }

    /// The greatest of the `slopes` around `position`, and the neighbour that has it.
    #[inline(always)]
    fn steepest_neighbour(&self, [x, z]: [i32; 2], [a, b, c]: [Vec4; 3]) -> (f32, [i32; 2]) {
        let greatest = a.max(b).max(c).max_element();
        let found = |row: Vec4| row.cmpeq(Vec4::splat(greatest)).bitmask();
        // An unused fourth lane holds 0, and so does the cell itself, which is then found instead.
        let lane = ((found(a) | found(b) << 4 | found(c) << 8) & 0x777).trailing_zeros() as i32;
        (greatest, [self.wrapped(x + (lane % 4 - 1) * FIXED_ONE), z + (lane / 4 - 1) * FIXED_ONE])
    }

    #[inline(always)]
    fn wrapped(&self, x: i32) -> i32 {
        let width = self.columns * FIXED_ONE;
        if (0..width).contains(&x) { x } else { x.rem_euclid(width) }
    }

    /// The 3×3 neighbourhood of a cell, one row in each vector. The fourth lanes are not used.
    #[inline(always)]
    fn neighbourhood(&self, grid: &[f32], [x, z]: [i32; 2]) -> [Vec4; 3] {
        let columns = self.columns as usize;
        if (1..self.columns - 2).contains(&x) {
            let block = &grid[self.index([x - 1, z - 1])..][..2 * columns + 4];
            [Vec4::from_slice(block), Vec4::from_slice(&block[columns..]), Vec4::from_slice(&block[2 * columns..])]
        } else {
            self.neighbourhood_at_edge(grid, [x, z])
        }
    }

    #[cold]
    fn neighbourhood_at_edge(&self, grid: &[f32], [x, z]: [i32; 2]) -> [Vec4; 3] {
        [-1, 0, 1].map(|row| {
            Vec4::from([-1, 0, 1, 1].map(|column| grid[self.index([(x + column).rem_euclid(self.columns), z + row])]))
        })
    }
}
