//! Which of a node's outputs its preview shows.

use std::collections::HashSet;

use super::{Plan, StepId};

impl Plan {
    /// The output that the preview of `step` shows: its first, or the one that a group around it has for its first.
    pub fn shown_output(&self, step: StepId) -> usize {
        let of_group = || {
            let (_, wire) = self.groups.outputs.get(self.owner(&self[step].id))?.first()?;
            self[step].node_type.output(wire.output.as_deref()).filter(|_| wire.node == self[step].id)
        };
        of_group().or(self.wired_outputs.get(&step).copied()).unwrap_or(0)
    }

    /// Makes each preview show the first output that is wired, if any is. The commands keep to the first of all.
    pub fn showing_wired_outputs(mut self) -> Self {
        let mut leaves_group = HashSet::new();
        for reader in &self.steps {
            for (source, output) in reader.args.iter().filter_map(|arg| arg.wire()) {
                let first = self.wired_outputs.entry(source).or_insert(output);
                *first = output.min(*first);
                if self.owner(&reader.id) != self.owner(&self[source].id) {
                    leaves_group.insert((source, output));
                }
            }
        }
        let wired = self.group_outputs().filter(|&(_, _, step, output)| leaves_group.contains(&(step, output)));
        let wired: Vec<[String; 2]> = wired.map(|(group, name, ..)| [group, name].map(str::to_owned)).collect();
        for [group, name] in wired.iter().rev() {
            let outputs = &mut self.groups.outputs[group];
            outputs.move_index(outputs.get_index_of(name).unwrap_or(0), 0);
        }
        self
    }
}
