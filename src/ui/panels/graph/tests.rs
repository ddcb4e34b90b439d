//! The layout of the presets, as they open and after they are unfolded and arranged.

use egui::{Pos2, Rect, vec2};

use super::GraphPanel;
use super::canvas::{Canvas, Hit};
use super::pan_zoom::READABLE_ZOOM;
use crate::graph::Edit;
use crate::session::{Document, Project, presets};

/// The panel's size in a window of 1280×720.
const SMALL_PANEL: [f32; 2] = [1280.0, 310.0];

fn opened(preset: &str, panel_size: [f32; 2]) -> (Document, GraphPanel) {
    let document = Document::open(Project::preset(preset).unwrap());
    let mut panel = GraphPanel::default();
    panel.pan_zoom.set_screen(Rect::from_min_size(Pos2::ZERO, panel_size.into()));
    panel.refresh(&document, None);
    (document, panel)
}

fn unfold_all(document: &mut Document, panel: &mut GraphPanel, check: impl Fn(&Canvas)) {
    while let Some(frame) = panel.canvas.cards.iter().find_map(|card| card.frame) {
        panel.toggle_fold(document, frame);
        panel.refresh(document, None);
        check(&panel.canvas);
    }
}

#[track_caller]
fn assert_no_overlap(canvas: &Canvas, name: &str) {
    for (index, card) in canvas.cards.iter().enumerate() {
        let covered = canvas.cards[..index].iter().find(|other| other.rect().intersects(card.rect()));
        assert_eq!(covered.map(|other| &other.title), None, "{name}: {}", card.title);
    }
}

#[track_caller]
fn assert_tidy(canvas: &Canvas, name: &str) {
    assert_no_overlap(canvas, name);
    for (id, pin, _) in canvas
        .cards
        .iter()
        .enumerate()
        .filter(|(_, card)| card.frame.is_some())
        .flat_map(|(index, card)| card.pins(index))
    {
        assert!(canvas.wires.iter().any(|wire| wire.from == id || wire.to == id), "{name}: {}", pin.name);
    }
    for wire in &canvas.wires {
        let name = format!("{name}: from {}", wire.wire);
        assert!(canvas.curves(wire).iter().all(|curve| curve.points[0].x < curve.points[3].x), "{name}");
        let behind =
            canvas.cards.iter().find(|card| canvas.samples(wire).any(|(_, at)| card.rect().shrink(1.0).contains(at)));
        assert_eq!(behind.map(|card| &card.title), None, "{name}");
    }
    for (index, frame) in canvas.frames.iter().enumerate() {
        let touched = (0..canvas.cards.len()).filter(|&card| frame.rect.intersects(canvas.cards[card].rect()));
        assert_eq!(touched.collect::<Vec<_>>(), frame.cards, "{name}");
        assert!(
            canvas.frames[..index]
                .iter()
                .all(|other| other.is_within(&frame.cards) || !other.rect.intersects(frame.rect)),
            "{name}"
        );
    }
}

#[test]
fn every_preset_opens_tidy_with_at_most_16_cards_that_can_be_read_in_a_small_window() {
    for (name, _) in presets() {
        let (_, panel) = opened(name, SMALL_PANEL);
        assert_tidy(&panel.canvas, name);
        let zoom = (panel.pan_zoom.room() / panel.canvas.bounds().size()).min_elem();
        assert!(
            panel.canvas.cards.len() <= 16 && zoom >= READABLE_ZOOM,
            "{name}: {} at {zoom}",
            panel.canvas.cards.len()
        );
    }
}

#[test]
fn journey_shows_its_core_nodes() {
    let (_, panel) = opened("journey", SMALL_PANEL);
    let nodes = panel.canvas.cards.iter().filter(|card| card.frame.is_none()).map(|card| card.title.as_str());
    let core = "heightfield erode ripples grain shade diffuse rim ocean glitter shine sand bloom";
    assert_eq!(nodes.collect::<Vec<_>>().join(" "), core);
}

#[test]
fn a_preset_stays_tidy_as_its_frames_are_unfolded() {
    for (name, _) in presets() {
        let (mut document, mut panel) = opened(name, SMALL_PANEL);
        unfold_all(&mut document, &mut panel, |canvas| assert_tidy(canvas, name));
        assert_eq!(panel.canvas.cards.len(), document.graph().nodes.len());
    }
}

#[test]
fn arranging_tidies_a_stored_layout_and_frames_keep_their_nodes() {
    for name in ["journey@1", "journey@2", "ruins@1", "snow@2"] {
        let (mut document, mut panel) = opened(name, SMALL_PANEL);
        let contents = |canvas: &Canvas| canvas.frames.iter().map(|frame| frame.cards.clone()).collect::<Vec<_>>();
        let before = contents(&panel.canvas);
        assert_no_overlap(&panel.canvas, name);
        document.edit_all(panel.arrange(&document));
        panel.refresh(&document, None);
        assert_tidy(&panel.canvas, name);
        assert_eq!(contents(&panel.canvas), before, "{name}");
    }
}

#[test]
fn loose_nodes_fill_the_shape_of_the_panel() {
    for size in [[1200.0, 300.0], [600.0, 600.0], [300.0, 900.0]] {
        let (mut document, mut panel) = opened("journey", size);
        let wires: Vec<_> = document.graph().wires().map(|(id, input, _)| Edit::set(id, input, None)).collect();
        document.edit_all(wires.into_iter().chain([Edit::SetCommentFrames(Vec::new())]));
        panel.refresh(&document, None);
        let stretch = panel.canvas.bounds().aspect_ratio() * size[1] / size[0];
        assert!((0.6..1.7).contains(&stretch), "{size:?}: {stretch}");
    }
}

#[test]
fn among_stored_positions_an_unfolded_frame_makes_room_and_folds_back_with_its_layout() {
    let (mut document, mut panel) = opened("journey", SMALL_PANEL);
    document.edit_all(panel.layout_edits(&document));
    unfold_all(&mut document, &mut panel, |canvas| assert_no_overlap(canvas, "journey"));
    let offset =
        |document: &Document| Pos2::from(document.graph().layout["bank"]) - Pos2::from(document.graph().layout["peak"]);
    let (before, count) = (offset(&document), panel.canvas.frames.len());
    for cards in [35, 45] {
        panel.toggle_fold(&mut document, 0);
        panel.refresh(&document, None);
        assert_eq!(panel.canvas.cards.len(), cards);
    }
    assert!((offset(&document) - before).abs().max_elem() < 0.2 && panel.canvas.frames.len() == count);
    assert_ne!(before, vec2(0.0, 0.0));
}

#[test]
fn pointing_at_a_card_highlights_what_feeds_it_and_what_it_feeds() {
    let (_, GraphPanel { canvas, .. }) = opened("journey", SMALL_PANEL);
    let highlighted = canvas.path_through(Hit::Card(canvas.card_of("rim").unwrap())).unwrap();
    let sources = canvas
        .wires
        .iter()
        .zip(highlighted)
        .filter(|(_, is_highlighted)| *is_highlighted)
        .map(|(wire, _)| wire.wire.node.as_str());
    let mut sources: Vec<&str> = sources.collect();
    sources.sort_unstable();
    assert_eq!(sources, ["bloom", "grain", "lit", "rim", "ripples", "sand", "scene", "shine"]);
}
