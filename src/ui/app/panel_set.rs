//! The docked panels: the state that each keeps, and the part of the editor that each is given.

use egui::{CentralPanel, Context, Panel, Ui};

use super::editor_state::EditorState;
use crate::evaluate::Workers;
use crate::session::Document;
use crate::ui::command::{Command, Pane};
use crate::ui::panels::{
    Comparison, Dock, FitPanel, GeneratedPanel, GraphInputs, GraphPanel, Inspector, Previews, SourceInputs,
    SourcePanel, Timeline, VariationsPanel, Viewport, problems, scopes,
};
use crate::ui::state::RenderTextures;
use crate::ui::widgets::theme;

pub struct PanelSet {
    pub dock: Dock,
    pub graph: GraphPanel,
    pub source: SourcePanel,
    pub timeline: Timeline,
    pub comparison: Option<Comparison>,
    pub variations: VariationsPanel,
    pub fit: FitPanel,
    generated: GeneratedPanel,
}

#[derive(Default)]
pub struct PanelsResponse {
    pub commands: Vec<Command>,
    /// `None` while the viewport is hidden.
    pub viewport_size: Option<[u32; 2]>,
    pub needs: PictureNeeds,
}

/// What the visible panels need from the render thread.
#[derive(Default)]
pub struct PictureNeeds {
    pub is_moving: bool,
    pub previews: Previews,
    pub histograms: bool,
    /// The id of the step whose local variables are shown at the pinned pixel.
    pub probed_node: Option<String>,
}

impl PanelSet {
    pub fn new(dock: Dock) -> Self {
        Self {
            dock,
            graph: GraphPanel::default(),
            source: SourcePanel::default(),
            timeline: Timeline::default(),
            comparison: None,
            variations: VariationsPanel::default(),
            fit: FitPanel::default(),
            generated: GeneratedPanel::default(),
        }
    }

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

    pub fn show(
        &mut self,
        ui: &mut Ui,
        editor: &EditorState,
        textures: &RenderTextures,
        workers: &Workers,
        is_task_running: bool,
    ) -> PanelsResponse {
        let EditorState { document, selection, view, problems, .. } = editor;
        let results = &textures.results;
        let step = editor.viewed_step();
        let mut response = PanelsResponse::default();
        self.dock.show(ui, &mut |ui, pane| {
            let commands = match pane {
                Pane::Viewport => {
                    let timeline = Panel::bottom("timeline").frame(theme::bar());
                    response.commands.extend(timeline.show(ui, |ui| self.timeline.show(ui, document)).inner);
                    if let Some(comparison) = &mut self.comparison {
                        let bar = Panel::bottom("comparison").frame(theme::bar());
                        response.commands.extend(bar.show(ui, |ui| comparison.show_bar(ui, document)).inner);
                    }
                    let viewport = Viewport { document, selection, view, step, problems, textures };
                    let paint_comparison = |ui: &Ui, rect| {
                        if let Some(comparison) = &mut self.comparison {
                            comparison.paint(ui, rect, &document.project().name());
                        }
                    };
                    let shown = CentralPanel::no_frame().show(ui, |ui| viewport.show(ui, paint_comparison)).inner;
                    response.viewport_size = Some(shown.size);
                    response.needs.is_moving = shown.is_moving;
                    shown.commands
                }
                Pane::Graph => {
                    let profile = editor.profile.as_ref();
                    let inputs = GraphInputs { document, selection, view, problems, profile, textures };
                    let commands = self.graph.show(ui, inputs);
                    response.needs.previews = self.graph.visible_previews(ui);
                    commands
                }
                Pane::Source => {
                    let inputs = SourceInputs { document, selection, view, problems, results };
                    let probed = view.probe_at.and_then(|_| self.source.probed_step(inputs));
                    response.needs.probed_node = probed.map(|step| document.plan()[step].id.clone());
                    self.source.show(ui, inputs)
                }
                Pane::Inspector => padded(ui, |ui| Inspector { document, selection, view, problems, results }.show(ui)),
                Pane::Scopes => {
                    response.needs.histograms = true;
                    padded(ui, |ui| scopes::show(ui, view.false_color, results))
                }
                Pane::Problems => padded(ui, |ui| problems::show(ui, problems)),
                Pane::Variations => {
                    padded(ui, |ui| self.variations.show(ui, document, selection, &view.settings, workers))
                }
                Pane::Fit => padded(ui, |ui| self.fit.show(ui, document, is_task_running)),
                Pane::Generated => {
                    padded(ui, |ui| self.generated.show(ui, document.plan(), step, &workers.wake));
                    Vec::new()
                }
            };
            response.commands.extend(commands);
        });
        response
    }
}

fn padded<R>(ui: &mut Ui, content: impl FnOnce(&mut Ui) -> R) -> R {
    theme::panel().show(ui, content).inner
}
