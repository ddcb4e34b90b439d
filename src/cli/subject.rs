//! `--node` and `--local`: what `render` draws.

use clap::Args;

use crate::compile::StepId;
use crate::compile::passes::Subject;
use crate::diagnostic::Error;
use crate::evaluate::Evaluator;
use crate::session::Document;
use crate::tools::local_subject;

#[derive(Args)]
pub struct SubjectFlags {
    /// Draw this node's preview instead of the graph's output
    #[arg(long, value_name = "ID")]
    node: Option<String>,
    /// Draw this `let` or `var` of that node
    #[arg(long, value_name = "NAME", requires = "node")]
    local: Option<String>,
}

impl SubjectFlags {
    pub fn resolve(&self, document: &Document, evaluator: &mut Evaluator) -> Result<(StepId, Subject), Error> {
        let step = document.step_to_draw(self.node.as_deref())?;
        match (&self.node, &self.local) {
            (Some(id), Some(name)) => Ok(local_subject(evaluator, document.plan(), id, step, name)?),
            _ => Ok((step, Subject::Picture(step))),
        }
    }
}
