//! Orders the slots of each column so that few wires cross, and finds their heights on the canvas.

use std::cmp::Reverse;
use std::ops::Range;

use super::layers::{Layers, LinkEnd};
use crate::terrain::Random;
use crate::ui::panels::graph::canvas::OpenFrame;

/// A budget in slots. The fewer slots a graph has, the more random starts are tried, and a graph with more than
/// this many is not straightened.
const EFFORT: usize = 500;
const SWEEPS: usize = 5;
const STRAIGHTENING_ROUNDS: usize = 16;

pub struct Rows {
    /// The top of each slot.
    pub tops: Vec<f32>,
    pub height: f32,
    /// The number of crossings, with more for wires that climb far.
    pub clutter: f32,
}

/// A slot, or the top or the bottom edge of a frame. Those that share a column lie in the order of their list.
struct Band {
    slot: Option<usize>,
    columns: Range<usize>,
    height: f32,
}

struct Solver<'a> {
    layers: &'a Layers,
    /// The slots of each column.
    columns: Vec<Vec<usize>>,
    /// For each slot, its links to the left and to the right. Its own end of each comes first.
    links: Vec<[Vec<[LinkEnd; 2]>; 2]>,
}

impl Rows {
    /// The rows take the least height that they need, or somewhat more if that stays within `free_height`.
    pub fn new(layers: &Layers, free_height: f32) -> Self {
        let solver = Solver::new(layers);
        let mut random = Random::new(1);
        let mut best: Option<(f32, Vec<Band>, Self)> = None;
        for start in 0..(EFFORT / layers.slots.len() / 2).clamp(1, 5) {
            let mut tops: Vec<f32> =
                layers.slots.iter().map(|_| if start == 0 { 0.0 } else { 500.0 * random.unit() }).collect();
            for sweep in 0..SWEEPS {
                solver.sweep(&mut tops, sweep % 2 == 0);
                let bands = solver.order(&tops);
                let height = solver.least_height(&bands);
                solver.separate(&bands, &mut tops, height);
                let clutter = solver.crossings(&tops) as f32 + solver.travel(&tops) / 150.0;
                let cost = height.max(free_height) * (layers.slots.len() as f32 + 2.0 * clutter);
                if best.as_ref().is_none_or(|(least, ..)| cost < *least) {
                    best = Some((cost, bands, Self { tops: tops.clone(), height, clutter }));
                }
            }
        }
        let Some((_, bands, mut rows)) = best else { return Self { tops: Vec::new(), height: 0.0, clutter: 0.0 } };
        rows.height = free_height.clamp(rows.height, 1.3 * rows.height);
        for _ in 0..STRAIGHTENING_ROUNDS {
            solver.align(&mut rows.tops);
            solver.separate(&bands, &mut rows.tops, rows.height);
        }
        if layers.slots.len() <= EFFORT {
            solver.straighten(&bands, &mut rows.tops, rows.height);
        }
        rows
    }
}

impl<'a> Solver<'a> {
    fn new(layers: &'a Layers) -> Self {
        let mut columns = vec![Vec::new(); layers.column_count];
        for (index, slot) in layers.slots.iter().enumerate() {
            columns[slot.column].push(index);
        }
        let mut links = vec![[Vec::new(), Vec::new()]; layers.slots.len()];
        for &[left, right] in &layers.links {
            links[right.slot][0].push([right, left]);
            links[left.slot][1].push([left, right]);
        }
        Self { layers, columns, links }
    }

    /// Sorts each column by the mean height of what its slots are joined to in the column that was sorted before.
    fn sweep(&self, tops: &mut [f32], is_leftward: bool) {
        let height = |slot: usize| self.layers.slots[slot].height;
        for index in 0..self.columns.len() {
            let column = &self.columns[if is_leftward { self.columns.len() - 1 - index } else { index }];
            let level = |&slot: &usize| {
                let joined =
                    self.links[slot][usize::from(is_leftward)].iter().map(|[_, other]| tops[other.slot] + other.y);
                (mean(joined).unwrap_or(tops[slot] + height(slot) / 2.0), slot)
            };
            let mut levels: Vec<(f32, usize)> = column.iter().map(level).collect();
            levels.sort_by(|a, b| a.0.total_cmp(&b.0));
            let middle = mean(levels.iter().map(|(level, _)| *level)).unwrap_or_default();
            let mut top = middle - column.iter().map(|&slot| height(slot)).sum::<f32>() / 2.0;
            for (_, slot) in levels {
                tops[slot] = top;
                top += height(slot);
            }
        }
    }

    /// Everything from the top down, with the slots of each frame together.
    fn order(&self, tops: &[f32]) -> Vec<Band> {
        let Layers { slots, frames, .. } = self.layers;
        // What is directly in each frame, and last what is in none, as weights, mean heights and bands.
        let mut contents: Vec<Vec<(f32, f32, Vec<Band>)>> = (0..=frames.len()).map(|_| Vec::new()).collect();
        for (index, slot) in slots.iter().enumerate() {
            let band = Band { slot: Some(index), columns: slot.column..slot.column + 1, height: slot.height };
            contents[slot.frame.unwrap_or(frames.len())].push((
                slot.height,
                tops[index] + slot.height / 2.0,
                vec![band],
            ));
        }
        let sorted = |mut content: Vec<(f32, f32, Vec<Band>)>| {
            content.sort_by(|a, b| a.1.total_cmp(&b.1));
            content.into_iter().flat_map(|(.., bands)| bands)
        };
        for (index, frame) in frames.iter().enumerate() {
            let content = std::mem::take(&mut contents[index]);
            let weight: f32 = content.iter().map(|(weight, ..)| weight).sum();
            let level = content.iter().map(|(weight, level, _)| weight * level).sum::<f32>() / weight;
            let edge = |height| Band { slot: None, columns: frame.columns[0]..frame.columns[1] + 1, height };
            let bands = [edge(OpenFrame::TOP_MARGIN + 6.0)]
                .into_iter()
                .chain(sorted(content))
                .chain([edge(OpenFrame::MARGIN + 6.0)]);
            contents[frame.parent.unwrap_or(frames.len())]
                .extend((weight > 0.0).then(|| (weight, level, bands.collect())));
        }
        sorted(contents.pop().unwrap_or_default()).collect()
    }

    /// The top of each band, as high as it can be without being above `wanted`. If `is_upward`, all is measured
    /// from the bottom instead, and the result is the distance of each band's bottom from there.
    fn stack(&self, bands: &[Band], is_upward: bool, wanted: impl Fn(usize) -> f32) -> Vec<f32> {
        let mut free_from = vec![0.0; self.columns.len()];
        let mut places = vec![0.0; bands.len()];
        for index in (0..bands.len()).map(|index| if is_upward { bands.len() - 1 - index } else { index }) {
            let free = &mut free_from[bands[index].columns.clone()];
            places[index] = free.iter().copied().fold(wanted(index), f32::max);
            free.fill(places[index] + bands[index].height);
        }
        places
    }

    fn least_height(&self, bands: &[Band]) -> f32 {
        self.stack(bands, false, |_| 0.0).iter().zip(bands).map(|(top, band)| top + band.height).fold(0.0, f32::max)
    }

    /// Moves the slots into their order and within `height`. The mean of pushing down and of pushing up has no overlap either.
    fn separate(&self, bands: &[Band], tops: &mut [f32], height: f32) {
        let flip = |band: usize, place: f32| height - place - bands[band].height;
        let [above, below] = [false, true].map(|is_upward| self.stack(bands, is_upward, |_| 0.0));
        let wanted =
            |band: usize| bands[band].slot.map(|slot| tops[slot].min(flip(band, below[band])).max(above[band]));
        let down = self.stack(bands, false, |band| wanted(band).unwrap_or_default());
        let up = self.stack(bands, true, |band| wanted(band).map_or(0.0, |top| flip(band, top)));
        for (index, slot) in bands.iter().enumerate().filter_map(|(index, band)| Some((index, band.slot?))) {
            tops[slot] = down[index].midpoint(flip(index, up[index]));
        }
    }

    /// Moves each card level with the cards that it is joined to, and each lane level with its two ends.
    fn align(&self, tops: &mut [f32]) {
        let is_lane = |end: &LinkEnd| self.layers.slots[end.slot].is_lane;
        for &slot in self.columns.iter().flatten() {
            let links = || self.links[slot].iter().flatten();
            let cards = links().filter(|ends| !ends.iter().any(is_lane)).map(|[_, other]| tops[other.slot]);
            let pins = links().map(|[own, other]| tops[other.slot] + other.y - own.y);
            tops[slot] = mean(cards).or(mean(pins)).unwrap_or(tops[slot]);
        }
    }

    /// Fixes the slots one by one, each within the room that those before it have left. A card goes level with one nearby,
    /// and the lanes of a wire go on one line for as many columns as they can.
    fn straighten(&self, bands: &[Band], tops: &mut [f32], height: f32) {
        let slots = &self.layers.slots;
        let mut band_of = vec![0; slots.len()];
        let mut next = vec![None; slots.len()];
        for (index, slot) in bands.iter().enumerate().filter_map(|(index, band)| Some((index, band.slot?))) {
            band_of[slot] = index;
            if let Some(previous) = slots[slot].previous {
                next[previous] = Some(slot);
            }
        }
        let firsts = self.columns.iter().flatten().filter(|&&slot| slots[slot].previous.is_none());
        let mut chains: Vec<Vec<usize>> =
            firsts.map(|&first| std::iter::successors(Some(first), |&lane| next[lane]).collect()).collect();
        chains.sort_by_key(|chain| (slots[chain[0]].is_lane, Reverse(chain.len())));
        let mut is_fixed = vec![false; slots.len()];
        let mut levels: Vec<f32> = Vec::new();
        for mut rest in chains.iter().map(Vec::as_slice) {
            while !rest.is_empty() {
                let fixed = |band: usize| bands[band].slot.filter(|&slot| is_fixed[slot]).map(|slot| tops[slot]);
                let flip = |band: usize, place: f32| height - place - bands[band].height;
                let highest = self.stack(bands, false, |band| fixed(band).unwrap_or_default());
                let lowest = self.stack(bands, true, |band| fixed(band).map_or(0.0, |top| flip(band, top)));
                let (mut count, mut low, mut high) = (0, f32::MIN, f32::MAX);
                for band in rest.iter().map(|&slot| band_of[slot]) {
                    let range = (low.max(highest[band]), high.min(flip(band, lowest[band])));
                    if count > 0 && range.0 > range.1 + 0.1 {
                        break;
                    }
                    (count, low, high) = (count + 1, range.0, range.1);
                }
                let run = rest.split_off(..count).unwrap_or_default();
                let mut level = mean(run.iter().map(|&slot| tops[slot])).unwrap_or_default().min(high).max(low);
                if !slots[run[0]].is_lane {
                    let is_near =
                        |other: &&f32| (**other - level).abs() < 45.0 && (low - 0.1..high + 0.1).contains(*other);
                    level = *levels.iter().rfind(is_near).unwrap_or(&level);
                    levels.push(level);
                }
                for &slot in run {
                    (tops[slot], is_fixed[slot]) = (level, true);
                }
            }
        }
    }

    /// The sum of the heights that wires climb and descend.
    fn travel(&self, tops: &[f32]) -> f32 {
        self.layers.links.iter().map(|[a, b]| (tops[a.slot] + a.y - tops[b.slot] - b.y).abs()).sum()
    }

    /// Only the first hundred wires of each gap count, since more would take long.
    fn crossings(&self, tops: &[f32]) -> usize {
        let in_gap = |column: &Vec<usize>| {
            let links = column.iter().flat_map(|&slot| &self.links[slot][1]);
            let ends: Vec<[f32; 2]> = links.map(|link| link.map(|end| tops[end.slot] + end.y)).take(100).collect();
            ends.iter().flat_map(|a| ends.iter().filter(move |b| a[0] < b[0] && a[1] > b[1])).count()
        };
        self.columns.iter().map(in_gap).sum()
    }
}

fn mean(values: impl Iterator<Item = f32>) -> Option<f32> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (count > 0.0).then(|| sum / count)
}
