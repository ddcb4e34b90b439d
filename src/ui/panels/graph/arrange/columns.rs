//! Chooses each card's column.

use std::collections::BinaryHeap;

use super::layers::Layers;
use crate::terrain::Random;
use crate::ui::panels::graph::canvas::Canvas;

/// The column of each of `cards`, from the left. They are filled from the right, each up to `max_height`.
///
/// Each `seed` gives another order to cards that are about equally urgent.
pub fn assign_columns(canvas: &Canvas, cards: &[usize], max_height: f32, seed: usize) -> Vec<usize> {
    let (mut sources, mut readers) = (vec![Vec::new(); cards.len()], vec![0_usize; cards.len()]);
    for wire in &canvas.wires {
        if let (Ok(from), Ok(to)) = (cards.binary_search(&wire.from.card), cards.binary_search(&wire.to.card)) {
            sources[to].push(from);
        }
    }
    let depths = break_cycles(&mut sources);
    for &source in sources.iter().flatten() {
        readers[source] += 1;
    }
    let ends: Vec<usize> = (0..cards.len()).filter(|&card| readers[card] == 0).collect();
    let height = |card: usize| Layers::slot_height(&canvas.cards[cards[card]]);
    // The card with the longest chain before it goes first, so that the limit adds as few columns as it can.
    let mut random = Random::new(seed);
    let urgencies: Vec<usize> =
        depths.iter().map(|depth| 100 * depth + (random.unit() * 40.0 * seed as f32) as usize).collect();
    // A frame has the height of its tallest column, so its cards go first and share no column with other cards.
    let frame_of = |card: usize| {
        canvas.frames.iter().rposition(|frame| frame.is_within(cards) && frame.cards.contains(&cards[card]))
    };
    let frames: Vec<Option<usize>> = (0..cards.len()).map(frame_of).collect();
    let ranked = |card: usize| ((frames[card].filter(|_| seed.is_multiple_of(2)), urgencies[card]), card);
    let mut ready: BinaryHeap<_> = ends.iter().copied().map(ranked).collect();
    let mut columns = vec![0; cards.len()];
    let mut heights: Vec<f32> = Vec::new();
    while !ready.is_empty() {
        let (mut filled, mut freed) = (0.0, Vec::new());
        let first_frame = ready.peek().and_then(|((frame, _), _)| *frame);
        let fits =
            |frame, card, filled: f32| filled == 0.0 || (frame == first_frame && filled + height(card) <= max_height);
        while let Some(&(_, card)) = ready.peek().filter(|((frame, _), card)| fits(*frame, *card, filled)) {
            ready.pop();
            (columns[card], filled) = (heights.len(), filled + height(card));
            for &source in &sources[card] {
                readers[source] -= 1;
                freed.extend((readers[source] == 0).then_some(ranked(source)));
            }
        }
        ready.extend(freed);
        heights.push(filled);
    }
    // A card that feeds nothing stands just after its sources, if there is room.
    for end in ends {
        let nearest = sources[end].iter().map(|&source| columns[source] - 1).min().unwrap_or(columns[end]);
        if nearest != columns[end] && heights[nearest] + height(end) <= max_height {
            heights[nearest] += height(end);
            columns[end] = nearest;
        }
    }
    columns.into_iter().map(|column| heights.len() - 1 - column).collect()
}

/// Removes a wire from each cycle. Returns the length of the longest chain that leads to each card.
fn break_cycles(sources: &mut [Vec<usize>]) -> Vec<usize> {
    let mut depths: Vec<Option<usize>> = vec![None; sources.len()];
    let mut is_visited = vec![false; sources.len()];
    let mut stack: Vec<(usize, bool)> = (0..sources.len()).map(|card| (card, false)).collect();
    while let Some((card, has_sources_done)) = stack.pop() {
        if has_sources_done {
            sources[card].retain(|&source| depths[source].is_some());
            depths[card] =
                sources[card].iter().filter_map(|&source| depths[source]).max().map_or(0, |depth| depth + 1).into();
        } else if !std::mem::replace(&mut is_visited[card], true) {
            stack.push((card, true));
            stack.extend(sources[card].iter().map(|&source| (source, false)));
        }
    }
    depths.into_iter().flatten().collect()
}
