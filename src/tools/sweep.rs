//! Renders a look at every combination of some values of one or two inputs.

use std::str::FromStr;

use serde_json::Value as Json;

use super::blend::mix;
use crate::compile::Plan;
use crate::diagnostic::Diagnostic;
use crate::evaluate::{Evaluator, ProgressCallback, RenderSettings};
use crate::export::ContactSheet;
use crate::graph::{Edit, Graph, Input};
use crate::library::Library;

const MAX_STEPS: u32 = 64;

/// A parsed `ID.INPUT=FROM..TO:N`.
#[derive(Clone, Debug)]
pub struct Axis {
    id: String,
    input: String,
    ends: [Json; 2],
    count: u32,
}

impl FromStr for Axis {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = || {
            let (target, rest) = text.split_once('=')?;
            let (range, count) = rest.rsplit_once(':')?;
            Some((target.rsplit_once('.')?, range.split_once("..")?, count.parse::<u32>().ok()?))
        };
        let ((id, input), ends, count) = parts().ok_or("expected ID.INPUT=FROM..TO:N, such as rim.power=1..8:4")?;
        if !(1..=MAX_STEPS).contains(&count) {
            return Err(format!("N must be from 1 to {MAX_STEPS}"));
        }
        let value = |text: &str| {
            serde_json::from_str(text).unwrap_or_else(|_| text.parse::<f64>().map_or(text.into(), Json::from))
        };
        Ok(Self { id: id.to_owned(), input: input.to_owned(), ends: <[_; 2]>::from(ends).map(value), count })
    }
}

impl Axis {
    /// Each step's edit and caption.
    fn steps(&self, graph: &Graph, library: &Library) -> Result<Vec<(Edit, String)>, Diagnostic> {
        let Self { id, input, ends: [from, to], count } = self;
        let error = |cause: String| Diagnostic::error(format!("--vary {id}.{input}: {cause}"));
        let no_node = || error(format!("there is no node {id:?}{}", graph.suggest(id)));
        let node_type = graph.nodes.get(id).and_then(|node| library.node_type(&node.type_name)).ok_or_else(no_node)?;
        let port = node_type.port(input).ok_or_else(|| error(node_type.unknown_input_message(input)))?;
        for end in [from, to] {
            port.read(end).map_err(|cause| error(format!("it {cause}")))?;
        }
        let step = |index: u32| {
            let value = mix(port, from, to, f64::from(index) / f64::from((count - 1).max(1)));
            let value = value.ok_or_else(|| error(format!("there are no values between {from} and {to}")))?;
            let caption = format!("{id}.{input} = {}", value.as_str().map_or(value.to_string(), str::to_owned));
            Ok((Edit::set(id, input, Some(Input::Value(value))), caption))
        };
        (0..*count).map(step).collect()
    }
}

/// The first axis runs across the sheet and the second down it. A single axis wraps into rows.
pub fn sweep(
    evaluator: &mut Evaluator,
    graph: &Graph,
    plan_of: &dyn Fn(&Graph) -> Plan,
    axes: &[Axis],
    settings: &RenderSettings,
    report_progress: ProgressCallback,
) -> Result<ContactSheet, Diagnostic> {
    settings.check_size()?;
    let library = &plan_of(graph).library;
    let (cells, columns): (Vec<Vec<_>>, u32) = match axes {
        [only] => {
            let cells = only.steps(graph, library)?.into_iter().map(|step| vec![step]).collect();
            let columns = if only.count <= 5 { only.count } else { f64::from(only.count).sqrt().ceil() as u32 };
            (cells, columns)
        }
        [across, down] if (&across.id, &across.input) != (&down.id, &down.input) => {
            let steps = across.steps(graph, library)?;
            let rows = down.steps(graph, library)?;
            let cells = rows.iter().flat_map(|row| steps.iter().map(|step| vec![step.clone(), row.clone()]));
            (cells.collect(), across.count)
        }
        _ => return Err(Diagnostic::error("give --vary once, or twice for two different inputs")),
    };
    let rows = (cells.len() as u32).div_ceil(columns);
    let mut sheet = ContactSheet::new(settings.size, [columns, rows], axes.len() as u32)
        .ok_or_else(|| Diagnostic::error("the sheet would be over 16,384 pixels long; choose a smaller --size or N"))?;
    for (index, cell) in (0..).zip(&cells) {
        report_progress(index as f32 / cells.len() as f32)?;
        let (edits, caption): (Vec<Edit>, Vec<String>) = cell.iter().cloned().unzip();
        let plan = plan_of(&graph.edited(edits));
        let picture = evaluator.draw(&plan, plan.picture()?, settings).map_err(|mut problem| {
            problem.message += &format!(" (with {})", caption.join(" and "));
            problem
        })?;
        sheet.place([index % columns, index / columns], &picture, &caption);
    }
    Ok(sheet)
}
