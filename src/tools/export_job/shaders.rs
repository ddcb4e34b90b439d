//! Exports a shader, with the manifest of what it must be given.

use super::{ExportJob, ExportOutput, write_text};
use crate::compile::Binding;
use crate::diagnostic::Diagnostic;
use crate::evaluate::{Evaluator, TerrainProgress};
use crate::export::{self, Language, Manifest};

impl ExportJob {
    /// With no `language`, it is WGSL.
    pub(super) fn shader(
        &self,
        language: Option<Language>,
        evaluator: &mut Evaluator,
        progress: &dyn TerrainProgress,
    ) -> Result<ExportOutput, Diagnostic> {
        let fixed = if language == Some(Language::Hlsl) { Binding::Variables } else { Binding::Constants };
        let binding = if self.options.uniforms { Binding::Uniforms } else { fixed };
        let program = export::wgsl(&self.plan, (self.step, self.output), binding)?;
        let (text, warning) = match language {
            Some(language) => export::translate(&program, &self.plan, language)?,
            None => (program.shader.text().to_owned(), None),
        };
        // All that can fail comes before the first file is written.
        let has_textures = !program.values.textures().is_empty();
        let needs_manifest = self.options.uniforms || has_textures;
        let is_plain_file = self.file().is_ok_and(|path| path.is_file() || !path.exists());
        let scene_data = (has_textures && is_plain_file)
            .then(|| evaluator.scene_data(&self.plan, self.step, progress))
            .transpose()?;
        let manifest = (needs_manifest && is_plain_file)
            .then(|| Manifest::new(&self.path, &program, &self.plan, scene_data.as_ref()))
            .transpose()?;
        let mut output = ExportOutput { warnings: Vec::from_iter(warning), ..write_text(&self.path, text)? };
        if let Some(manifest) = manifest {
            manifest.write()?;
            output.note = Some(format!("{} says what the shader must be given", manifest.path.display()));
        } else if needs_manifest {
            let advice = "the shader must be given values or textures; export it to a file for their manifest";
            output.warnings.push(Diagnostic::warning(advice));
        }
        Ok(output)
    }
}
