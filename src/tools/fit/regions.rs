//! Finds the sky and the ground in a picture, and leaves out the figures and props in front of them.

use std::collections::VecDeque;

use glam::{Vec2, Vec3};
use image::{RgbImage, imageops};

use super::oklab::{mean, to_oklab};

/// A picture is divided into this many columns and rows of cells.
const GRID: [usize; 2] = [64, 36];
/// A region spreads to a neighbouring cell whose colour is this near, in Oklab.
const MAX_STEP: f32 = 0.014;
/// A region spreads over at most this fraction of the picture's height.
const MAX_DEPTH: f32 = 0.6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Region {
    Sky,
    Ground,
}

/// A rectangle that the user has marked, in fractions of the picture's width and height.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mark {
    pub region: Region,
    pub corners: [Vec2; 2],
}

/// What each cell of a picture shows, row by row.
pub struct Regions(Vec<Option<Region>>);

impl Region {
    pub const ALL: [Self; 2] = [Self::Sky, Self::Ground];

    pub fn name(self) -> &'static str {
        ["sky", "ground"][self as usize]
    }

    /// The distance from its own edge of the picture, as a fraction of the height.
    fn depth(self, at: Vec2) -> f32 {
        if self == Self::Sky { at.y } else { 1.0 - at.y }
    }
}

impl Regions {
    /// A region that has marks is just what they cover. Any other starts from the commonest colour near its edge of the
    /// picture, and spreads up to the first outline. It keeps to where `is_possible` holds.
    pub fn find(picture: &RgbImage, marks: &[Mark], is_possible: impl Fn(Region, Vec2) -> bool) -> Self {
        let colors = to_oklab(&imageops::resize(picture, GRID[0] as u32, GRID[1] as u32, imageops::Triangle));
        let mut cells: Vec<Option<Region>> = (0..colors.len()).map(|cell| marked(marks, cell)).collect();
        let mut front = VecDeque::new();
        for region in Region::ALL.into_iter().filter(|&region| marks.iter().all(|mark| mark.region != region)) {
            let is_near_edge = |&cell: &usize| {
                cells[cell].is_none() && region.depth(center(cell)) < 0.28 && is_possible(region, center(cell))
            };
            let mut seeds: Vec<usize> = (0..colors.len()).filter(is_near_edge).collect();
            let seed_colors: Vec<Vec3> = seeds.iter().map(|&cell| colors[cell]).collect();
            let Some((usual, spread)) = commonest(&seed_colors) else { continue };
            // Ground has light and shade, and a sky is smooth.
            let reach = if region == Region::Sky { (2.0 * spread).max(0.04) } else { (4.0 * spread).max(0.16) };
            seeds.retain(|&cell| colors[cell].distance(usual) <= reach);
            for cell in seeds {
                cells[cell] = Some(region);
                front.push_back((cell, region, usual, reach + 0.03));
            }
        }
        while let Some((cell, region, usual, reach)) = front.pop_front() {
            for next in neighbours(cell) {
                let is_alike = colors[next].distance(colors[cell]) < MAX_STEP && colors[next].distance(usual) < reach;
                let at = center(next);
                if cells[next].is_none() && is_alike && region.depth(at) < MAX_DEPTH && is_possible(region, at) {
                    cells[next] = Some(region);
                    front.push_back((next, region, usual, reach));
                }
            }
        }
        Self(cells)
    }

    /// Adds all the near ground that is known to be there, whatever its colour. Left out, it could get any colour.
    pub fn with_ground(mut self, is_ground: impl Fn(Vec2) -> bool) -> Self {
        for (cell, region) in self.0.iter_mut().enumerate() {
            if Region::Ground.depth(center(cell)) < MAX_DEPTH && is_ground(center(cell)) {
                *region = Some(Region::Ground);
            }
        }
        self
    }

    pub fn has(&self, region: Region) -> bool {
        self.0.contains(&Some(region))
    }

    /// The mean of a region's pixels, in 8-bit sRGB levels.
    pub fn mean_levels(&self, region: Region, picture: &RgbImage) -> Vec3 {
        let levels =
            |index: usize| Vec3::from([0, 1, 2].map(|channel| f32::from(picture.as_raw()[3 * index + channel])));
        mean(&self.pixels(region, picture).into_iter().map(levels).collect::<Vec<_>>())
    }

    /// The two corners of each cell that is in a region, as fractions of the picture.
    fn cells(&self) -> impl Iterator<Item = Mark> {
        let cell = |(cell, region): (usize, &Option<Region>)| Some(Mark { region: (*region)?, corners: corners(cell) });
        self.0.iter().enumerate().filter_map(cell)
    }

    /// The indices of a region's pixels, from the top down. Each cell has at least one.
    pub fn pixels(&self, region: Region, picture: &RgbImage) -> Vec<usize> {
        let size = Vec2::new(picture.width() as f32, picture.height() as f32);
        let of_cell = |cell: Mark| {
            let [[left, top], [right, bottom]] = cell.corners.map(|at| (at * size).to_array().map(|at| at as usize));
            (top..bottom.max(top + 1))
                .flat_map(move |y| (left..right.max(left + 1)).map(move |x| y * size.x as usize + x))
        };
        self.cells().filter(|cell| cell.region == region).flat_map(of_cell).collect()
    }
}

/// The region of the last mark that touches a cell.
fn marked(marks: &[Mark], cell: usize) -> Option<Region> {
    let [low, high] = corners(cell);
    let touches = |&&Mark { corners: [a, b], .. }: &&Mark| a.min(b).cmplt(high).all() && a.max(b).cmpgt(low).all();
    marks.iter().rfind(touches).map(|mark| mark.region)
}

/// The middle of the tightest cluster that holds two fifths of the colours, and that cluster's radius.
fn commonest(colors: &[Vec3]) -> Option<(Vec3, f32)> {
    let radius_around = |color: Vec3| {
        let mut distances: Vec<f32> = colors.iter().map(|other| other.distance(color)).collect();
        *distances.select_nth_unstable_by(2 * colors.len() / 5, f32::total_cmp).1
    };
    let clusters = colors.iter().step_by(3).map(|&color| (color, radius_around(color)));
    let (middle, radius) = clusters.min_by(|a, b| a.1.total_cmp(&b.1))?;
    let members: Vec<Vec3> = colors.iter().copied().filter(|color| color.distance(middle) <= radius).collect();
    Some((mean(&members), radius))
}

fn corners(cell: usize) -> [Vec2; 2] {
    let place = Vec2::new((cell % GRID[0]) as f32, (cell / GRID[0]) as f32);
    [place, place + 1.0].map(|corner| corner / Vec2::new(GRID[0] as f32, GRID[1] as f32))
}

fn center(cell: usize) -> Vec2 {
    corners(cell).iter().sum::<Vec2>() / 2.0
}

fn neighbours(cell: usize) -> impl Iterator<Item = usize> {
    let [column, row] = [cell % GRID[0], cell / GRID[0]];
    let places = [[column.wrapping_sub(1), row], [column + 1, row], [column, row.wrapping_sub(1)], [column, row + 1]];
    places.into_iter().filter(|&[x, y]| x < GRID[0] && y < GRID[1]).map(|[x, y]| y * GRID[0] + x)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dark_rock_is_neither_sky_nor_ground_unless_it_is_marked() {
        let (sky, snow, rock) = ([120, 155, 150], [150, 180, 180], [20, 50, 60]);
        let color = |x, y| {
            if x < 40 {
                rock
            } else if y < 36 {
                sky
            } else {
                snow
            }
        };
        let picture = RgbImage::from_fn(128, 72, |x, y| image::Rgb(color(x, y)));
        let found = |marks: &[Mark], region| Regions::find(&picture, marks, |_, _| true).mean_levels(region, &picture);
        let levels = |color: [u8; 3]| Vec3::from(color.map(f32::from));
        assert!(found(&[], Region::Sky).abs_diff_eq(levels(sky), 1.0));
        assert!(found(&[], Region::Ground).abs_diff_eq(levels(snow), 1.0));
        let mark = Mark { region: Region::Ground, corners: [Vec2::new(0.2, 0.9), Vec2::new(0.1, 0.5)] };
        assert_eq!(found(&[mark], Region::Ground), levels(rock));
    }
}
