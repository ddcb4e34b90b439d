//! An input or output of a node type.

use serde_json::{Value as Json, json};

use super::{Editor, Type};
use crate::diagnostic::suggest;
use crate::library::numbers::json_number;

#[derive(Clone, Debug, PartialEq)]
pub struct Port {
    pub name: String,
    pub ty: Type,
    pub editor: Editor,
    pub help: String,
    pub default: PortDefault,
    /// The slider's range. A value may lie outside it.
    pub range: Option<[f64; 2]>,
    /// Hard limits. A value outside them is an error.
    pub limits: Option<[f64; 2]>,
    /// The options of a [`Editor::Choice`], or the tools of [`Editor::Strokes`].
    pub choices: Vec<String>,
    /// Whether the port has a pin, so that a wire can be connected to it.
    pub pin: bool,
    /// Whether its value is the same at all times, so that it takes no keyframes.
    pub is_fixed: bool,
    /// Whether it takes several wires at once.
    pub is_list: bool,
    pub access: InputAccess,
    /// What the inspector calls it, if its name will not do.
    pub label: Option<String>,
    pub unit: Option<String>,
    /// The inspector's section that it is in: a key by which the sections are sorted, and the title.
    pub section: Option<(usize, String)>,
}

/// How much a node's function sees of the value that is wired into an input.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum InputAccess {
    /// Its value at the point being shaded.
    AtPoint,
    /// All of an image.
    Whole,
    /// A number, and how it changes over the ground.
    Slope,
}

/// What an input uses when the graph does not set it.
#[derive(Clone, Debug, PartialEq)]
pub enum PortDefault {
    Value(Json),
    /// A field of the shader's `Surface`, with its type.
    Surface(String, Type),
    /// No value: the input is optional.
    Absent,
    /// No value: the input must be wired.
    Required,
}

impl Port {
    /// A port with the usual editor for its type.
    pub fn new(name: &str, ty: Type, help: &str) -> Self {
        let port = Self { ty, ..Self::edited_with(name, Editor::of(ty), help) };
        if ty == Type::Bool { port.with_default(PortDefault::Value(json!(false))) } else { port }
    }

    /// A port whose default is zero, empty or required. It accepts a wire unless it is a file or a list.
    pub fn edited_with(name: &str, editor: Editor, help: &str) -> Self {
        let default = match editor {
            Editor::None => PortDefault::Required,
            Editor::Numbers | Editor::Choice => PortDefault::Value(json!(0)),
            Editor::File(_) | Editor::Clip => PortDefault::Value(json!("")),
            Editor::Gradient => PortDefault::Value(json!([[0, "#000000"], [1, "#FFFFFF"]])),
            Editor::Curve => PortDefault::Value(json!([[0, 0], [1, 1]])),
            Editor::Track | Editor::Winds | Editor::Strokes => PortDefault::Value(json!([])),
        };
        Self {
            name: name.to_owned(),
            ty: editor.ty(),
            editor,
            help: help.to_owned(),
            default,
            range: None,
            limits: None,
            choices: Vec::new(),
            pin: matches!(editor, Editor::None | Editor::Numbers),
            is_fixed: false,
            is_list: false,
            access: InputAccess::AtPoint,
            label: None,
            unit: None,
            section: None,
        }
    }

    /// A port that takes any number of wires.
    pub fn wire_list(name: &str, ty: Type, help: &str) -> Self {
        Self { is_list: true, ..Self::new(name, ty, help) }.with_default(PortDefault::Absent)
    }

    /// A port that takes a value and no wire.
    pub fn setting(name: &str, ty: Type, default: impl Into<Json>, help: &str) -> Self {
        Self { pin: false, ..Self::new(name, ty, help) }.with_default(PortDefault::Value(default.into()))
    }

    /// A setting that is one number.
    pub fn number(name: &str, default: impl Into<Json>, help: &str) -> Self {
        Self::setting(name, Type::Number, default, help)
    }

    /// A setting that is a whole number, and not negative.
    pub fn count(name: &str, default: u32, help: &str) -> Self {
        Self::setting(name, Type::Count, default, help)
    }

    /// A setting that is one of `choices`, by default the first.
    pub fn choice(name: &str, choices: &[&str], help: &str) -> Self {
        let choices: Vec<String> = choices.iter().map(|&choice| choice.to_owned()).collect();
        let default = PortDefault::Value(choices.first().cloned().into());
        Self { choices, default, ..Self::edited_with(name, Editor::Choice, help) }
    }

    /// Whether a graph gives it as a path.
    pub fn is_file(&self) -> bool {
        matches!(self.editor, Editor::File(_))
    }

    pub fn type_name(&self) -> &'static str {
        self.editor.type_name(self.ty)
    }

    pub fn with_default(self, default: PortDefault) -> Self {
        Self { default, ..self }
    }

    /// Its label, or else its name as words.
    pub fn title(&self) -> String {
        let words = self.name.replace('_', " ");
        let (first, rest) = words.split_at(words.ceil_char_boundary(1));
        self.label.clone().unwrap_or(first.to_uppercase() + rest)
    }

    pub fn in_unit(self, unit: &str) -> Self {
        Self { unit: Some(unit.to_owned()), ..self }
    }

    pub fn fixed(self) -> Self {
        Self { is_fixed: true, ..self }
    }

    pub fn slider(self, low: f64, high: f64) -> Self {
        Self { range: Some([low, high]), ..self }
    }

    /// Sets hard limits, which also become the slider's range if it has none.
    pub fn with_limits(self, low: f64, high: f64) -> Self {
        Self { limits: Some([low, high]), range: self.range.or(Some([low, high])), ..self }
    }

    /// Sets the slider's range, and the wider hard limits around it.
    pub fn slider_within(self, range: [f64; 2], limits: [f64; 2]) -> Self {
        Self { range: Some(range), limits: Some(limits), ..self }
    }

    /// Whether the slider's range is wide enough to need a logarithmic scale.
    pub fn is_logarithmic(&self) -> bool {
        self.range.is_some_and(|[low, high]| low > 0.0 && high >= 50.0 * low)
    }

    /// A "did you mean" suffix for an error message about a name that none of `ports` has.
    pub fn suggest(unknown_name: &str, ports: &[Self]) -> String {
        suggest(unknown_name, ports.iter().map(|port| port.name.as_str()))
    }

    /// The ports' names, separated by commas.
    pub fn list(ports: &[Self]) -> String {
        ports.iter().map(|port| port.name.as_str()).collect::<Vec<_>>().join(", ")
    }

    /// The port as `dunelab nodes --json` lists it.
    pub fn to_json(&self) -> Json {
        let mut json = json!({ "name": self.name, "type": self.type_name(), "doc": self.help });
        match &self.default {
            PortDefault::Value(value) => json["default"] = value.clone(),
            PortDefault::Surface(field, _) => json["default"] = format!("surface.{field}").into(),
            PortDefault::Absent | PortDefault::Required => {}
        }
        for (key, bounds) in [("range", self.range), ("limits", self.limits)] {
            if let Some(bounds) = bounds {
                json[key] = bounds.map(json_number).to_vec().into();
            }
        }
        if let Some(unit) = &self.unit {
            json["unit"] = unit.as_str().into();
        }
        if !self.choices.is_empty() {
            json["choices"] = self.choices.clone().into();
        }
        json
    }
}
