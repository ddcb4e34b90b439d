//! The published wind erosion, step for step on one thread, bugs included. It is only a baseline for `erode`.

use dunelab::internals::Random;

const RADIUS: i32 = 3;
const WIND: f32 = 1.0;

/// For each cell of a square grid, the indices and weights of the cells that a particle there erodes.
pub struct Brushes {
    side: usize,
    by_cell: Vec<Vec<(usize, f32)>>,
}

impl Brushes {
    pub fn new(side: usize) -> Self {
        Self { side, by_cell: (0..side * side).map(|cell| brush(cell, side as i32)).collect() }
    }
}

/// Erodes `heights`, which are from 0 to 1 and have the same grid as `brushes`.
pub fn erode(heights: &mut [f32], brushes: &Brushes, particles: usize) {
    let side = brushes.side;
    let mut random = Random::new(1);
    let last = (side - 1) as f32;
    for _ in 0..particles {
        let mut x = random.unit() * last;
        let mut z = random.unit() * last;
        let mut speed = 1.0_f32;
        let mut volume = 1.0;
        let mut load = 0.0_f32;
        for _ in 0..30 {
            let cell = z as usize * side + x as usize;
            let u = x - (x as i32) as f32;
            let v = z - (z as i32) as f32;
            let (height, slope_x, slope_z) = sample(heights, side, x, z);
            let direction_x = WIND * 0.05 - slope_x;
            let direction_z = WIND * 0.05 - slope_z;
            let length = (direction_x * direction_x + direction_z * direction_z).sqrt();
            x += direction_x / length;
            z += direction_z / length;
            if !((0.0..last).contains(&x) && (0.0..last).contains(&z)) {
                break;
            }
            let climb = sample(heights, side, x, z).0 - height;
            let capacity = (-climb * speed * volume * 4.0).max(0.01);
            if load > capacity {
                let dropped = (load - capacity) * 0.3;
                load -= dropped;
                heights[cell] += dropped * (1.0 - u) * (1.0 - v);
                heights[cell + 1] += dropped * u * (1.0 - v);
                heights[cell + side] += dropped * (1.0 - u) * v;
                heights[cell + side + 1] += dropped * u * v;
            } else {
                let taken = ((capacity - load) * 0.3).min(-climb);
                for &(index, weight) in &brushes.by_cell[cell] {
                    let removed = (taken * weight).min(heights[index]);
                    heights[index] -= removed;
                    load += removed;
                }
            }
            speed = (speed * speed + climb * 4.0).sqrt();
            volume *= 0.99;
        }
    }
}

fn sample(heights: &[f32], side: usize, x: f32, z: f32) -> (f32, f32, f32) {
    let cell = z as usize * side + x as usize;
    let u = x - (x as i32) as f32;
    let v = z - (z as i32) as f32;
    let [a, b, c, d] = [cell, cell + 1, cell + side, cell + side + 1].map(|corner| heights[corner]);
    let height = a * (1.0 - u) * (1.0 - v) + b * u * (1.0 - v) + c * (1.0 - u) * v + d * u * v;
    (height, (b - a) * (1.0 - v) + (d - c) * v, (c - a) * (1.0 - u) + (d - b) * u)
}

fn brush(cell: usize, side: i32) -> Vec<(usize, f32)> {
    let mut weights = Vec::new();
    for down in -RADIUS..=RADIUS {
        for across in -RADIUS..=RADIUS {
            let x = cell as i32 % side + across;
            let z = cell as i32 / side + down;
            let weight = 1.0 - ((across * across + down * down) as f32).sqrt() / RADIUS as f32;
            if weight > 0.0 && (0..side).contains(&x) && (0..side).contains(&z) {
                weights.push(((z * side + x) as usize, weight));
            }
        }
    }
    let total: f32 = weights.iter().map(|(_, weight)| weight).sum();
    weights.into_iter().map(|(index, weight)| (index, weight / total)).collect()
}
