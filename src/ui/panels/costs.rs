//! What each node costs, as a sorted table.

use egui::{Align2, FontId, Grid, ScrollArea, Sense, Ui, vec2};

use crate::tools::{Cost, Profile};
use crate::ui::command::{Action, Command};
use crate::ui::state::{PanelInputs, Selection};
use crate::ui::widgets::{painted_widget, theme};

pub fn show(ui: &mut Ui, inputs: PanelInputs) -> Vec<Command> {
    let mut commands = Vec::new();
    ui.horizontal(|ui| {
        let button = ui.button(if inputs.profile.is_some() { "Clear" } else { "Measure" });
        commands.extend(button.clicked().then_some(Command::Action(Action::ToggleCosts)));
        let about = |Profile { size: [width, height], whole_shader, .. }: &Profile| {
            format!("One sample at {width}×{height}. All surface nodes together take {whole_shader}.")
        };
        let text = inputs.profile.map_or("Each node is timed at the viewport's size.".to_owned(), about);
        ui.weak(text).on_hover_text(Profile::METHOD);
    });
    let Some(profile) = inputs.profile else { return commands };
    let row = |ui: &mut Ui, cost: &Cost| {
        let id = inputs.document.plan().owner(&cost.node);
        let is_clicked = ui.selectable_label(inputs.selection.contains(id), &cost.node).clicked();
        ui.weak(cost.stage);
        let (rect, _) = ui.allocate_exact_size(vec2(240.0, 16.0), Sense::hover());
        let share = share_in(profile, cost);
        ui.painter().rect_filled(rect.with_max_x(rect.left() + 2.0 + share * 130.0), 2.0, theme::of_cost(share));
        ui.painter().text(rect.right_center(), Align2::RIGHT_CENTER, cost, FontId::proportional(13.0), theme::TEXT);
        painted_widget(ui, rect, ui.id().with(&cost.node), Sense::hover(), &format!("Cost of {}: {cost}", cost.node));
        ui.end_row();
        is_clicked.then(|| Command::Select(Selection::of_node(id)))
    };
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        let grid = Grid::new("costs").striped(true).spacing([18.0, 2.0]);
        grid.show(ui, |ui| commands.extend(profile.costs.iter().filter_map(|cost| row(ui, cost))));
    });
    commands
}

/// The total cost of the nodes `ids`, including the nodes inside groups.
pub fn of_nodes(inputs: PanelInputs, ids: &[String]) -> Option<Cost> {
    let is_among = |cost: &&Cost| ids.iter().any(|id| id == inputs.document.plan().owner(&cost.node));
    inputs.profile?.costs.iter().filter(is_among).cloned().reduce(Cost::plus)
}

/// The cost of the nodes `ids` as a fraction of the highest. `None` while no costs are shown.
pub fn share(inputs: PanelInputs, ids: &[String]) -> Option<f32> {
    let profile = inputs.profile?;
    Some(of_nodes(inputs, ids).map_or(0.0, |cost| share_in(profile, &cost)))
}

/// `cost` as a fraction of the highest of its kind. One-off costs and costs per frame are separate kinds.
fn share_in(profile: &Profile, cost: &Cost) -> f32 {
    let alike = profile.costs.iter().filter(|other| other.noise.is_some() == cost.noise.is_some());
    (cost.milliseconds / alike.map(|other| other.milliseconds).fold(1e-6, f64::max)).min(1.0) as f32
}
