//! Which panels are open, and where the user has docked them.

use egui::{Color32, Stroke, Ui, Visuals, WidgetText};
use egui_tiles::{
    Behavior, EditAction, Linear, LinearDir, SimplificationOptions, TabState, TileId, Tiles, Tree, UiResponse,
};
use serde_json::Value as Json;

use crate::ui::command::Pane;
use crate::ui::widgets::theme;

pub struct Dock {
    tree: Tree<Pane>,
    /// The panel that the pointer was last over.
    hovered: Option<Pane>,
    /// The panel that has the whole window.
    maximized: Option<Pane>,
    has_changed: bool,
}

struct TileBehavior<'a> {
    show_pane: &'a mut dyn FnMut(&mut Ui, Pane),
    has_changed: bool,
    closed: Option<TileId>,
}

impl Default for Dock {
    /// The picture and the inspector above, the graph below, and room for code beside the graph.
    fn default() -> Self {
        let mut tiles = Tiles::default();
        let mut tabs = |panes: &[Pane]| {
            let children = panes.iter().map(|&pane| tiles.insert_pane(pane)).collect();
            tiles.insert_tab_tile(children)
        };
        let above = [tabs(&[Pane::Viewport]), tabs(&[Pane::Inspector, Pane::Scopes, Pane::Problems])];
        let below = [tabs(&[Pane::Graph]), tabs(&Pane::CLOSABLE)];
        let mut split =
            |direction, halves, fraction| tiles.insert_container(Linear::new_binary(direction, halves, fraction));
        let rows = [split(LinearDir::Horizontal, above, 0.7), split(LinearDir::Horizontal, below, 0.45)];
        let root = split(LinearDir::Vertical, rows, 0.505);
        for tile in Pane::CLOSABLE.map(|pane| tiles.find_pane(&pane)).into_iter().flatten() {
            tiles.set_visible(tile, false);
        }
        Self { tree: Tree::new("dock", root, tiles), hovered: None, maximized: None, has_changed: true }
    }
}

impl Dock {
    /// The arrangement that [`Self::take_change`] gave, or the standard one if that lacks a panel.
    pub fn restore(stored: Json) -> Self {
        let is_complete = |tree: &Tree<Pane>| {
            let in_tree = [tree.active_tiles(), tree.inactive_tiles()].concat();
            let count = |pane| in_tree.iter().filter(|tile| tree.tiles.get_pane(tile) == Some(&pane)).count();
            Pane::ALL.into_iter().all(|pane| count(pane) == 1)
        };
        let tree = serde_json::from_value(stored).ok().map(|mut tree: Tree<Pane>| {
            // This cuts any cycle, and drops the tiles that are unreachable.
            tree.gc(&mut TileBehavior { show_pane: &mut |_, _| (), has_changed: false, closed: None });
            add_missing_panes(&mut tree);
            tree
        });
        let tree = tree.filter(is_complete).unwrap_or_else(|| Self::default().tree);
        Self { tree, hovered: None, maximized: None, has_changed: false }
    }

    /// The arrangement, if it differs from the last one taken.
    pub fn take_change(&mut self) -> Option<Json> {
        std::mem::take(&mut self.has_changed).then(|| serde_json::to_value(&self.tree).ok())?
    }

    /// Opens a panel and brings its tab to the front.
    pub fn reveal(&mut self, pane: Pane) {
        self.maximized.take_if(|maximized| *maximized != pane);
        if let Some(tile) = self.tree.tiles.find_pane(&pane) {
            self.tree.set_visible(tile, true);
            self.tree.make_active(|candidate, _| candidate == tile);
            self.has_changed = true;
        }
    }

    /// Gives the whole window to the panel that the pointer was last over, or brings the others back.
    pub fn toggle_maximized(&mut self) {
        self.maximized = self.maximized.is_none().then(|| self.hovered.unwrap_or(Pane::Viewport));
    }

    pub fn show(&mut self, ui: &mut Ui, show_pane: &mut dyn FnMut(&mut Ui, Pane)) {
        if let Some(pane) = self.maximized {
            egui::Panel::top("maximized").frame(theme::bar().fill(theme::TAB_BAR)).show(ui, |ui| {
                ui.horizontal(|ui| {
                    ui.label(pane.title());
                    if ui.small_button("Restore panels").clicked() {
                        self.maximized = None;
                    }
                });
            });
            egui::CentralPanel::no_frame().show(ui, |ui| show_filled(ui, pane, show_pane));
            return;
        }
        let show_pane = &mut |ui: &mut Ui, pane| {
            let is_inside = ui.ctx().pointer_latest_pos().is_some_and(|at| ui.max_rect().contains(at));
            if is_inside && !egui::Popup::is_any_open(ui.ctx()) {
                self.hovered = Some(pane);
            }
            show_pane(ui, pane);
        };
        let mut tabs = TileBehavior { show_pane, has_changed: false, closed: None };
        self.tree.ui(&mut tabs, ui);
        // A tab is hidden after `ui`, since egui_tiles expects what it has laid out to stay for the whole frame.
        if let Some(tile) = tabs.closed {
            self.tree.set_visible(tile, false);
        }
        self.has_changed |= tabs.has_changed || tabs.closed.is_some();
    }
}

/// An arrangement from an earlier release gets the newer panels, closed, beside the source panel.
fn add_missing_panes(tree: &mut Tree<Pane>) {
    let Some(tabs) = tree.tiles.find_pane(&Pane::Source).and_then(|source| tree.tiles.parent_of(source)) else {
        return;
    };
    for pane in Pane::CLOSABLE {
        if tree.tiles.find_pane(&pane).is_none() {
            let tile = tree.tiles.insert_pane(pane);
            tree.move_tile_to_container(tile, tabs, usize::MAX, false);
            tree.set_visible(tile, false);
        }
    }
}

fn show_filled(ui: &mut Ui, pane: Pane, show_pane: &mut dyn FnMut(&mut Ui, Pane)) {
    ui.shrink_clip_rect(ui.max_rect());
    ui.painter().rect_filled(ui.max_rect(), 0.0, theme::PANEL);
    show_pane(ui, pane);
}

impl Behavior<Pane> for TileBehavior<'_> {
    fn pane_ui(&mut self, ui: &mut Ui, _: TileId, pane: &mut Pane) -> UiResponse {
        show_filled(ui, *pane, self.show_pane);
        UiResponse::None
    }

    fn tab_title_for_pane(&mut self, pane: &Pane) -> WidgetText {
        pane.title().into()
    }

    /// A tab that holds several panels is named after those that are open.
    fn tab_title_for_tile(&mut self, tiles: &Tiles<Pane>, tile: TileId) -> WidgetText {
        let is_within = |candidate: &TileId| {
            std::iter::successors(Some(*candidate), |&inner| tiles.parent_of(inner)).any(|outer| outer == tile)
        };
        let is_open = |pane: &Pane| {
            tiles.find_pane(pane).is_some_and(|candidate| tiles.is_visible(candidate) && is_within(&candidate))
        };
        let title = || Pane::ALL.into_iter().filter(is_open).map(Pane::title).collect::<Vec<_>>().join(", ");
        tiles.get_pane(&tile).map_or_else(title, |pane| pane.title().to_owned()).into()
    }

    fn is_tab_closable(&self, tiles: &Tiles<Pane>, tile: TileId) -> bool {
        tiles.get_pane(&tile).is_some_and(|pane| Pane::CLOSABLE.contains(pane))
    }

    /// A closed panel is only hidden, so that it comes back where it was.
    fn on_tab_close(&mut self, _: &mut Tiles<Pane>, tile: TileId) -> bool {
        self.closed = Some(tile);
        false
    }

    fn on_edit(&mut self, _: EditAction) {
        self.has_changed = true;
    }

    fn simplification_options(&self) -> SimplificationOptions {
        SimplificationOptions { all_panes_must_have_tabs: true, ..Default::default() }
    }

    fn tab_bar_height(&self, _: &egui::Style) -> f32 {
        22.0
    }

    fn gap_width(&self, _: &egui::Style) -> f32 {
        2.0
    }

    fn min_size(&self) -> f32 {
        120.0
    }

    fn tab_bar_color(&self, _: &Visuals) -> Color32 {
        theme::TAB_BAR
    }

    fn tab_outline_stroke(&self, _: &Visuals, _: &Tiles<Pane>, _: TileId, _: &TabState) -> Stroke {
        Stroke::NONE
    }

    fn tab_bar_hline_stroke(&self, _: &Visuals) -> Stroke {
        Stroke::NONE
    }

    fn tab_text_color(&self, _: &Visuals, _: &Tiles<Pane>, _: TileId, state: &TabState) -> Color32 {
        if state.active { theme::TEXT } else { theme::DIM }
    }
}
