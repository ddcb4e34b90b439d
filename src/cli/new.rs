//! `dunelab new`

use std::path::PathBuf;

use clap::Args;
use include_dir::Dir;

use super::flags::GlobalFlags;
use super::print;
use crate::diagnostic::{Diagnostic, Error};
use crate::export;
use crate::library::BUILT_IN;
use crate::session::{Document, Project};

#[derive(Args)]
pub struct Flags {
    /// The project's folder, which is made if needed
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The preset to start from
    #[arg(long, value_name = "NAME", default_value = "journey")]
    preset: String,
}

pub fn run(flags: &Flags, global: &GlobalFlags) -> Result<(), Error> {
    let document = Document::open(Project::preset(&flags.preset)?.with(global.shaders.as_deref(), &global.overrides)?);
    if !global.overrides.is_empty() {
        document.valid_plan()?;
    }
    let name = flags.preset.split('@').next().unwrap_or_default();
    let graph = flags.folder.join("graphs").join(format!("{name}.json"));
    let json = document.json_for(document.graph().flattened(), &graph);
    let folder = flags.folder.join("shaders");
    let shaders = BUILT_IN.dirs().flat_map(Dir::files).map(|file| (folder.join(file.path()), file.contents()));
    let files: Vec<(PathBuf, &[u8])> = [(graph.clone(), json.as_bytes())].into_iter().chain(shaders).collect();

    if let Some((taken, _)) = files.iter().find(|(path, _)| path.symlink_metadata().is_ok()) {
        let cause = "it already exists, so nothing was written; choose another folder";
        return Err(Diagnostic::file("create", taken, cause).into());
    }
    files.iter().try_for_each(|(path, content)| export::write(path, content))?;
    let nodes = folder.join("nodes");
    let [graph, nodes] = [&graph, &nodes].map(|path| path.display());
    print(format!("Open the project with:\n  dunelab {graph}\nthen edit and save a file in {nodes} to see it change."))
}
