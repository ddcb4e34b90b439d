//! What each kind of event does to a slab: lifting, hopping and avalanches.

use glam::Vec4;

use super::{FIXED_ONE, Strip};
use crate::terrain::nodes::dunes::queue::Queue;

/// The probabilities, out of 256, that a hopping slab is deposited.
const DEPOSIT_ON_SAND: u8 = 154;
const DEPOSIT_ON_ROCK: u8 = 102;

impl Strip<'_> {
    #[inline(always)]
    pub(super) fn lift(&mut self, position: [i32; 2], bits: u32, depositing: &mut Queue, collapsing: &mut Queue) {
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
    pub(super) fn deposit(&self, position: [i32; 2], bits: u32, flying: &mut Queue, sliding: &mut Queue) {
        let index = self.index(position.map(|fixed| fixed >> 16));
        let chance = [DEPOSIT_ON_ROCK, DEPOSIT_ON_SAND][usize::from(self.top[index] > self.rock[index])];
        let settles = ((bits as u8) < chance) | (self.top[index] < self.shadow[index]);
        sliding.push_if(settles, position);
        flying.push_if(!settles, self.hopped(position));
    }

    /// A slab stays, unless the slope down to a neighbour would be too steep. Then it slides there.
    #[inline(always)]
    pub(super) fn slide(&mut self, position: [i32; 2], bits: u32, slid: &mut Queue) {
        let cell = position.map(|fixed| fixed >> 16);
        let index = self.index(cell);
        let neighbourhood = self.neighbourhood(self.top, cell);
        let inverse_distances = &self.inverse_distances[bits as usize % 8];
        let top = self.top[index];
        let falls = [0, 1, 2].map(|row| (top + 1.0 - neighbourhood[row]) * inverse_distances[row]);
        let (slope, lower) = self.steepest_neighbour(position, falls);
        let stays = slope <= self.max_difference[usize::from(top < self.shadow[index])];
        self.top[index] = top + f32::from(stays);
        slid.push_if(!stays, lower);
    }

    /// If the sand on a neighbour is too far above this cell, it gives the cell a slab, and may collapse in turn.
    #[inline(always)]
    pub(super) fn collapse(&mut self, position: [i32; 2], bits: u32, collapsed: &mut Queue) {
        let cell = position.map(|fixed| fixed >> 16);
        let index = self.index(cell);
        let inverse_distances = &self.inverse_distances[bits as usize % 8];
        let top = self.top[index];
        let neighbourhood = self.neighbourhood(self.top, cell);
        let rock = self.neighbourhood(self.rock, cell);
        // Bare rock is stable at any angle.
        let rise = |row: usize| {
            let has_sand = neighbourhood[row].cmpgt(rock[row]);
            Vec4::select(has_sand, (neighbourhood[row] - top) * inverse_distances[row], Vec4::ZERO)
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

    fn index(&self, [x, z]: [i32; 2]) -> usize {
        (z * self.columns + x) as usize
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
