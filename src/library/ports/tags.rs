//! The tags that say how the inspector shows a node's inputs. Each is written `@unit m: size, height`.

use super::Port;

impl Port {
    pub const TAGS: [&str; 3] = ["@label", "@unit", "@section"];

    /// `value` is what follows `tag`, which is one of [`Self::TAGS`]. The error is a phrase that follows the tag.
    pub fn apply_tag(inputs: &mut [Self], tag: &str, value: &str) -> Result<(), String> {
        let parts = value.rsplit_once(':').filter(|(text, _)| !text.trim().is_empty());
        let (text, names) = parts.ok_or(format!("is written {tag} TEXT: INPUT, INPUT"))?;
        let text = text.trim().to_owned();
        let sections = || inputs.iter().filter_map(|port| port.section.as_ref());
        let section =
            sections().find(|(_, title)| *title == text).cloned().unwrap_or((sections().count(), text.clone()));
        for name in names.split(',').map(str::trim) {
            let unknown = || format!("names {name:?}, which is no input{}", Self::suggest(name, inputs));
            let index = inputs.iter().position(|port| port.name == name).ok_or_else(unknown)?;
            match tag {
                "@label" => inputs[index].label = Some(text.clone()),
                "@unit" => inputs[index].unit = Some(text.clone()),
                _ => inputs[index].section = Some(section.clone()),
            }
        }
        Ok(())
    }
}
