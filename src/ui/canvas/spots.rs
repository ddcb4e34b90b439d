//! Where the pointer is in the graph, and where new nodes go.

use egui::{Context, Id, LayerId, Pos2, Rect, vec2};

use super::{Canvas, LAYER, card};

impl Canvas {
    /// Where something new belongs: at the pointer, if that is over the canvas.
    pub fn spot(&self, context: &Context) -> Pos2 {
        self.pointer(context).unwrap_or_else(|| self.free_spot())
    }

    /// A place in sight for a new node: the nearest to the middle that covers no other.
    pub fn free_spot(&self) -> Pos2 {
        let (visible, size) = (self.scroll.visible(), vec2(card::WIDTH, 160.0));
        let grid = (0..400).map(|cell| visible.lerp_inside([(cell % 20) as f32 / 20.0, (cell / 20) as f32 / 20.0]));
        let spots = grid.map(|corner| Rect::from_min_size(corner, size)).filter(|spot| visible.contains_rect(*spot));
        let free = spots.filter(|spot| self.cards.iter().all(|card| !card.rect().expand(12.0).intersects(*spot)));
        let distance = |spot: &Rect| spot.center().distance(visible.center());
        free.min_by(|a, b| distance(a).total_cmp(&distance(b))).map_or(visible.center() - size / 2.0, |spot| spot.min)
    }

    /// Where the pointer is in the graph, unless it is off the canvas or something lies over it.
    pub(super) fn pointer(&self, context: &Context) -> Option<Pos2> {
        self.in_graph(context, context.pointer_latest_pos()?)
    }

    /// The same for the place where its button went down.
    pub(super) fn pressed(&self, context: &Context) -> Option<Pos2> {
        self.in_graph(context, context.input(|input| input.pointer.press_origin().or(input.pointer.interact_pos()))?)
    }

    fn in_graph(&self, context: &Context, at: Pos2) -> Option<Pos2> {
        let is_own = |layer: LayerId| layer.id == Id::new(LAYER) || layer == LayerId::background();
        // The very edge belongs to the line between two panels.
        let is_open = self.scroll.screen.shrink(4.0).contains(at) && !egui::Popup::is_any_open(context);
        (is_open && context.layer_id_at(at).is_none_or(is_own)).then(|| self.scroll.transform.inverse() * at)
    }
}
