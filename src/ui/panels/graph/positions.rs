//! Where the pointer is in the graph, and where new nodes go.

use egui::{Context, Id, LayerId, Pos2, Rect, vec2};

use super::{GraphPanel, LAYER, card};

impl GraphPanel {
    /// Where something new belongs: at the pointer, if that is over the canvas.
    pub fn insert_position(&self, context: &Context) -> Pos2 {
        self.pointer(context).unwrap_or_else(|| self.free_position())
    }

    /// A position for a new node that covers no other: the visible one nearest to the middle, or else one below them all.
    pub fn free_position(&self) -> Pos2 {
        let visible = self.pan_zoom.visible();
        let size = vec2(card::WIDTH, 160.0);
        let grid = (0..400).map(|cell| visible.lerp_inside([(cell % 20) as f32 / 20.0, (cell / 20) as f32 / 20.0]));
        let candidates =
            grid.map(|corner| Rect::from_min_size(corner, size)).filter(|rect| visible.contains_rect(*rect));
        let free = candidates.filter(|rect| self.cards.iter().all(|card| !card.rect().expand(12.0).intersects(*rect)));
        let distance = |rect: &Rect| rect.center().distance(visible.center());
        let bottom = self.cards.iter().map(|card| card.rect().bottom()).fold(visible.top(), f32::max);
        let below_all = Pos2::new(visible.center().x - size.x / 2.0, bottom + 24.0);
        free.min_by(|a, b| distance(a).total_cmp(&distance(b))).map_or(below_all, |rect| rect.min)
    }

    /// Where the pointer is in the graph, unless it is off the canvas or something covers it.
    pub(super) fn pointer(&self, context: &Context) -> Option<Pos2> {
        self.in_graph(context, context.pointer_latest_pos()?)
    }

    /// Where the pointer's button went down in the graph, unless that is off the canvas or covered.
    pub(super) fn pressed(&self, context: &Context) -> Option<Pos2> {
        self.in_graph(context, context.input(|input| input.pointer.press_origin().or(input.pointer.interact_pos()))?)
    }

    /// Whether no card and no pin is at this position in the graph.
    pub(super) fn is_background(&self, at: Pos2) -> bool {
        self.pin_at(at).is_none() && self.cards.iter().all(|card| !card.rect().contains(at))
    }

    fn in_graph(&self, context: &Context, at: Pos2) -> Option<Pos2> {
        let is_canvas = |layer: LayerId| layer.id == Id::new(LAYER) || layer == LayerId::background();
        // The very edge belongs to the splitter between two panels.
        let is_open = self.pan_zoom.screen.shrink(4.0).contains(at) && !egui::Popup::is_any_open(context);
        (is_open && context.layer_id_at(at).is_none_or(is_canvas)).then(|| self.pan_zoom.transform.inverse() * at)
    }
}
