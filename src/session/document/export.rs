//! Checks an export against the document, and prepares it to run on any thread.

use std::path::Path;

use super::Document;
use crate::compile::StepId;
use crate::diagnostic::{Diagnostic, Error, suggest};
use crate::evaluate::{Evaluator, TerrainProgress};
use crate::export;
use crate::tools::{ExportFormat, ExportJob, ExportOptions, ExportOutput, write_text};

impl Document {
    /// Validates the export, and returns the slow part as a closure that needs an evaluator.
    pub fn prepare_export(&self, options: &ExportOptions, path: &Path) -> Result<Box<PreparedExport>, Error> {
        if options.format == ExportFormat::Json {
            // Names that are unknown here may be known on the machine that opens the file.
            let problems = self.problems();
            let is_fatal = |problem: &Diagnostic| problem.is_error() && !problem.is_unknown_name;
            if self.graph().has_orphans() || problems.iter().any(is_fatal) {
                return Err(Error(problems));
            }
            self.check_overwrite_of_sources(path)?;
            let text = export::shared(self.graph(), &self.plan().library, self.project().folder())?;
            let path = path.to_owned();
            return Ok(Box::new(move |_, _| write_text(&path, text)));
        }
        self.check_overwrite(path)?;
        let (step, output) = self.exported_output(options.node.as_deref())?;
        let channels = options
            .channels
            .iter()
            .map(|channel| channel.as_deref().map(|id| self.exported_output(Some(id))).transpose());
        let channels: Vec<_> = channels.collect::<Result<_, _>>()?;
        let name = self.graph().name.clone().unwrap_or_else(|| self.project().name());
        let (options, plan, path) = (options.clone(), self.plan().at(options.time).into_owned(), path.to_owned());
        Ok(Box::new(move |evaluator, progress| {
            let (options, plan, channels, name, path) = (&options, &plan, &channels, &name, &path);
            ExportJob { options, plan, step, output, channels, name, path, evaluator, progress }.run()
        }))
    }

    /// Resolves `ID[.OUTPUT]` to a step and an output index. The default is the first output.
    fn exported_output(&self, node: Option<&str>) -> Result<(StepId, usize), Error> {
        let plan = self.plan();
        let Some(reference) = node else {
            return Ok((self.step_to_draw(None)?, 0));
        };
        let (id, name) = match reference.rsplit_once('.') {
            Some((id, name)) if plan.find(reference).is_none() && plan.find(id).is_some() => (id, Some(name)),
            _ => (reference, None),
        };
        let step = self.step_to_draw(Some(id))?;
        let exposed = plan.group_outputs().filter(|(group, ..)| *group == id);
        let mut outputs: Vec<_> = exposed.map(|(_, name, step, output)| (name, (step, output))).collect();
        if outputs.is_empty() {
            let ports = plan[step].node_type.outputs.iter().zip(0..);
            outputs.extend(ports.map(|(port, output)| (&*port.name, (step, output))));
        }
        if let Some((_, found)) = outputs.iter().find(|(candidate, _)| name.is_none_or(|name| name == *candidate)) {
            return Ok(*found);
        }
        let name = name.unwrap_or_default();
        let hint = suggest(name, outputs.iter().map(|(candidate, _)| *candidate));
        Err(Diagnostic::error(format!("it has no output {name:?}{hint}")).on_node(id).into())
    }
}

pub type PreparedExport = dyn FnOnce(&mut Evaluator, &dyn TerrainProgress) -> Result<ExportOutput, Diagnostic> + Send;
