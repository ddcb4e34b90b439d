//! The docked panels, and the state that each keeps.

use egui::{CentralPanel, Context, Panel, Ui};

use crate::evaluate::Workers;
use crate::session::Document;
use crate::ui::command::{Command, Pane};
use crate::ui::panels::{
    Comparison, Dock, FitPanel, GeneratedPanel, GraphPanel, Previews, Reference, SourcePanel, Timeline,
    VariationsPanel, costs, inspector, problems, scopes, viewport,
};
use crate::ui::state::PanelInputs;
use crate::ui::widgets::theme;

#[derive(Default)]
pub struct PanelSet {
    pub dock: Dock,
    pub graph: GraphPanel,
    pub source: SourcePanel,
    pub timeline: Timeline,
    pub comparison: Option<Comparison>,
    pub reference: Option<Reference>,
    pub variations: VariationsPanel,
    pub fit: FitPanel,
    pub generated: GeneratedPanel,
    /// Whether the pointer was over the viewport or the timeline in the last frame.
    pub is_viewport_hovered: bool,
}

/// What the visible panels need from the render thread.
#[derive(Default)]
pub struct PictureNeeds {
    /// `None` while the viewport is hidden.
    pub viewport_size: Option<[u32; 2]>,
    pub is_moving: bool,
    pub previews: Previews,
    pub histograms: bool,
    /// The id of the step whose local variables are shown at the pinned pixel.
    pub probed_node: Option<String>,
}

impl PanelSet {
    /// Drops what belonged to the graph that was shown. Returns that graph's panel.
    pub fn switch_graph(&mut self, graph: GraphPanel) -> GraphPanel {
        self.comparison = None;
        self.variations = VariationsPanel::default();
        std::mem::replace(&mut self.graph, graph)
    }

    /// The work that goes on even while a panel is hidden.
    pub fn refresh(&mut self, context: &Context, document: &Document) {
        if let Some(comparison) = &mut self.comparison {
            comparison.textures.refresh(context);
        }
        self.source.refresh(context, &document.plan().library);
    }

    pub fn show(&mut self, ui: &mut Ui, inputs: PanelInputs, workers: &Workers) -> (Vec<Command>, PictureNeeds) {
        let PanelInputs { document, view, .. } = inputs;
        let mut commands = Vec::new();
        let mut needs = PictureNeeds::default();
        self.is_viewport_hovered = false;
        self.dock.show(ui, &mut |ui, pane| {
            let of_pane = match pane {
                Pane::Viewport => {
                    self.is_viewport_hovered = ui.rect_contains_pointer(ui.max_rect());
                    let is_playing = self.timeline.is_playing();
                    let timeline = Panel::bottom("timeline").frame(theme::bar());
                    commands.extend(timeline.show(ui, |ui| self.timeline.show(ui, inputs)).inner);
                    if let Some(reference) = &mut self.reference {
                        let bar = Panel::bottom("reference").frame(theme::bar());
                        commands.extend(bar.show(ui, |ui| reference.show_bar(ui)).inner);
                    }
                    if let Some(comparison) = &mut self.comparison {
                        let bar = Panel::bottom("comparison").frame(theme::bar());
                        commands.extend(bar.show(ui, |ui| comparison.show_bar(ui, document)).inner);
                    }
                    let paint_comparison = |ui: &Ui, [picture, frame]: [egui::Rect; 2]| {
                        if let Some(comparison) = &mut self.comparison {
                            comparison.paint(ui, picture, &document.project().name());
                        } else if let Some(reference) = &mut self.reference {
                            reference.paint(ui, frame, &document.project().name());
                        }
                    };
                    let shown = CentralPanel::no_frame()
                        .show(ui, |ui| viewport::show(ui, inputs, is_playing, paint_comparison))
                        .inner;
                    needs.viewport_size = Some(shown.size);
                    needs.is_moving = shown.is_moving;
                    shown.commands
                }
                Pane::Graph => {
                    let commands = self.graph.show(ui, inputs);
                    needs.previews = self.graph.visible_previews(ui);
                    commands
                }
                Pane::Source => {
                    let probed = view.probe_at.and_then(|_| self.source.probed_step(inputs));
                    needs.probed_node = probed.map(|step| document.plan()[step].id.clone());
                    self.source.show(ui, inputs)
                }
                Pane::Inspector => padded(ui, |ui| inspector::show(ui, inputs)),
                Pane::Scopes => {
                    needs.histograms = true;
                    padded(ui, |ui| scopes::show(ui, inputs, self.reference.as_ref()))
                }
                Pane::Problems => padded(ui, |ui| problems::show(ui, inputs.problems)),
                Pane::Variations => padded(ui, |ui| self.variations.show(ui, inputs, workers)),
                Pane::Fit => {
                    padded(ui, |ui| self.fit.show(ui, document, self.reference.as_mut(), inputs.task.is_some()))
                }
                Pane::Costs => padded(ui, |ui| costs::show(ui, inputs)),
                Pane::Generated => {
                    padded(ui, |ui| self.generated.show(ui, document.plan(), inputs.step, &workers.wake));
                    Vec::new()
                }
            };
            commands.extend(of_pane);
        });
        (commands, needs)
    }
}

fn padded<R>(ui: &mut Ui, content: impl FnOnce(&mut Ui) -> R) -> R {
    theme::panel().show(ui, content).inner
}
