//! Exports a shader, with the manifest of what it must be given.

use super::{ExportJob, ExportOutput, write_text};
use crate::compile::{Binding, Slot};
use crate::diagnostic::Diagnostic;
use crate::export::{self, Language, Manifest};
use crate::library::Type;

impl ExportJob<'_> {
    /// With no `language`, it is WGSL.
    pub(super) fn shader(&self, language: Option<Language>) -> Result<ExportOutput, Diagnostic> {
        let fixed = if language == Some(Language::Hlsl) { Binding::Variables } else { Binding::Constants };
        let binding = if self.options.uniforms { Binding::Uniforms } else { fixed };
        let program = export::wgsl(self.plan, (self.step, self.output), binding)?;
        // All that can fail comes before the first file is written.
        let has_textures = !program.values.textures().is_empty();
        let has_constant_tables = binding == Binding::Variables;
        let is_given = |slot: &Slot| !has_constant_tables || slot.ty != Type::Table;
        let needs_input = self.options.uniforms || program.values.textures().iter().any(is_given);
        let is_plain_file = self.check_not_printed().is_ok() && (self.path.is_file() || !self.path.exists());
        let scene_data =
            (has_textures && (is_plain_file || has_constant_tables)).then(|| self.scene_data()).transpose()?;
        let (text, warning) = match language {
            Some(language) => {
                export::translate(&program, self.plan, language, scene_data.as_ref().filter(|_| has_constant_tables))?
            }
            None => (program.shader.text().to_owned(), None),
        };
        let manifest = ((needs_input || has_textures) && is_plain_file)
            .then(|| Manifest::new(self.path, &program, self.plan, scene_data.as_ref()))
            .transpose()?;
        let mut output = ExportOutput { warnings: Vec::from_iter(warning), ..write_text(self.path, text)? };
        if let Some(manifest) = manifest {
            manifest.write()?;
            output.note =
                needs_input.then(|| format!("{} says what the shader must be given", manifest.path.display()));
        } else if needs_input {
            let advice = "the shader must be given values or textures; export it to a file for their manifest";
            output.warnings.push(Diagnostic::warning(advice));
        }
        Ok(output)
    }
}
