//! Reads a port's values from JSON, and writes them back.

use serde_json::Value as Json;

use super::{BrushStroke, Ease, Editor, Keyframes, Port, Type, Value};
use crate::diagnostic::suggest;
use crate::library::color;
use crate::library::numbers::json_number;

impl Port {
    /// Parses and validates a value from a graph file. The error is a phrase that follows the words "input NAME".
    pub fn read(&self, json: &Json) -> Result<Value, String> {
        match Keyframes::parse(json) {
            Some(_) if !self.ty.is_numeric() => {
                Err(format!("takes {}, and cannot have keys", self.expected_description()))
            }
            Some(_) if self.is_fixed => Err("cannot have keys, since it is the same at all times".to_owned()),
            Some(keys) => self.read_keyframes(&keys?),
            None if self.editor == Editor::Strokes => {
                BrushStroke::parse_list(json, &self.choices).map(Value::with_strokes)
            }
            None => self.read_constant(json),
        }
    }

    /// As [`Self::read`], with the numbers that any keys give at `time`.
    pub fn read_at(&self, json: &Json, time: f32) -> Result<Value, String> {
        let mut value = self.read(json)?;
        value.set_time(time, self.bounds());
        Ok(value)
    }

    fn read_keyframes(&self, keys: &Keyframes<Json>) -> Result<Value, String> {
        let values = keys.try_map(|time, json| {
            self.read_constant(json).map_err(|cause| format!("{cause}, in its key at {time} s"))
        })?;
        let ty = values.list().iter().map(|(_, value)| value.ty).reduce(Type::widest).unwrap_or(self.ty);
        let mut keys = values.try_map(|time, value| match value.ty.converts_to(ty) {
            true => Ok(value.precise_components()),
            false => Err(format!("has a {} in its key at {time} s, and a {ty} in another", value.ty)),
        })?;
        if ty == Type::Bool || self.editor == Editor::Choice {
            keys.ease = Ease::Step;
        }
        let mut value = Value::with_keyframes(ty, keys);
        value.set_time(0.0, self.bounds());
        Ok(value)
    }

    fn read_constant(&self, json: &Json) -> Result<Value, String> {
        if let (Editor::Choice, Json::String(name)) = (self.editor, json) {
            let index = self.choices.iter().position(|choice| choice == name).ok_or_else(|| {
                format!("has no choice {name:?}{}", suggest(name, self.choices.iter().map(String::as_str)))
            })?;
            return Ok(Value::splat(self.ty, index as f64));
        }
        let value = self.parse(json).ok_or_else(|| {
            let unquoted = json.as_str().and_then(|text| text.parse().ok()).map(json_number);
            let suggestion =
                unquoted.filter(|number| self.parse(number).is_some()).map(|number| format!("; write {number}"));
            format!("takes {}, not {}{}", self.expected_description(), truncated(json), suggestion.unwrap_or_default())
        })?;
        let [low, high] = self.bounds();
        if value.numbers().iter().all(|number| (low..=high).contains(number)) {
            Ok(value)
        } else {
            Err(format!("must be from {} to {}, not {}", json_number(low), json_number(high), truncated(json)))
        }
    }

    /// Advice for a colour that looks as if it were written in levels from 0 to 255. It follows the words "input NAME".
    pub fn byte_color_advice(&self, json: &Json) -> Option<String> {
        /// Light is seldom brighter than this, and colours in levels are seldom darker.
        const BRIGHTEST_LIGHT: u8 = 16;
        let level = |item: &Json| item.as_f64().filter(|n| n.fract() == 0.0 && (0.0..=255.0).contains(n));
        let [red, green, blue] = json.as_array().filter(|_| self.ty == Type::Color)?.as_slice() else { return None };
        let [red, green, blue] = [level(red)?, level(green)?, level(blue)?].map(|level| level as u8);
        (red.max(green).max(blue) > BRIGHTEST_LIGHT).then(|| {
            format!(
                "is linear light, in which 1 is white; for the colour with these levels of 255, \
                write \"#{red:02X}{green:02X}{blue:02X}\""
            )
        })
    }

    /// `numbers` as a JSON value of type `ty`, rounded for readability and clamped to the port's bounds.
    pub fn write(&self, ty: Type, numbers: &[f64]) -> Json {
        let [low, high] = self.bounds();
        let round_and_clamp = |number: &f64| {
            let rounded =
                if ty.is_integer() { number.round() } else { format!("{number:.4e}").parse().unwrap_or(*number) };
            json_number(rounded.clamp(low, high))
        };
        match (ty, numbers) {
            (Type::Bool, [flag]) => (*flag != 0.0).into(),
            (_, [index]) if self.editor == Editor::Choice => self.choices.get(*index as usize).cloned().into(),
            (Type::Color, &[red, green, blue]) if numbers.iter().all(|channel| (0.0..=1.0).contains(channel)) => {
                color::to_hex([red, green, blue].map(|channel| channel as f32)).into()
            }
            (_, [only]) => round_and_clamp(only),
            _ => numbers.iter().map(round_and_clamp).collect(),
        }
    }

    /// The least and the greatest number that the port accepts.
    pub fn bounds(&self) -> [f64; 2] {
        self.limits.unwrap_or(match self.ty {
            Type::Int => [i32::MIN.into(), i32::MAX.into()],
            Type::Count => [0.0, u32::MAX.into()],
            Type::Table | Type::Setting => [-1e6, 1e6],
            _ => [-3.4e38, 3.4e38],
        })
    }

    /// Parses a value of the port's type, without checking its bounds.
    fn parse(&self, json: &Json) -> Option<Value> {
        let numbers = match self.editor {
            Editor::None | Editor::Choice | Editor::Strokes => return None,
            Editor::Numbers => return self.parse_numbers(json),
            Editor::File(_) => json.is_string().then(Vec::new),
            Editor::Clip => return json.as_str().map(Value::with_text),
            Editor::Gradient => sorted_list(json, |stop| {
                let (position, color): (f64, Json) = serde_json::from_value(stop.clone()).ok()?;
                let [red, green, blue] = Self::new("", Type::Color, "").parse(&color)?.precise_components();
                Some([position, red, green, blue])
            }),
            Editor::Curve => sorted_list::<2>(json, |point| serde_json::from_value(point.clone()).ok()),
            Editor::Track | Editor::Winds => {
                let pairs: Vec<[f64; 2]> = serde_json::from_value(json.clone()).ok()?;
                let shares = || pairs.iter().map(|[_, share]| *share as f32);
                let has_wind = shares().all(|share| share >= 0.0) && shares().any(|share| share > 0.0);
                (pairs.len() <= Editor::MAX_POINTS && (self.editor != Editor::Winds || has_wind))
                    .then(|| pairs.concat())
            }
        };
        Some(Value::new(self.ty, numbers?))
    }

    fn parse_numbers(&self, json: &Json) -> Option<Value> {
        let resolve_any = |ty: Type| if self.ty == Type::Any { ty } else { self.ty };
        match (self.ty, json) {
            (Type::Bool, _) => json.as_bool().map(|flag| Value::splat(self.ty, f64::from(flag))),
            (Type::Int | Type::Count, _) => {
                json.as_f64().filter(|n| n.fract() == 0.0).map(|n| Value::splat(self.ty, n))
            }
            (_, Json::Number(number)) => Some(Value::splat(resolve_any(Type::Number), number.as_f64()?)),
            (Type::Color | Type::Vector3 | Type::Any, Json::String(hex)) => {
                let [red, green, blue] = color::from_hex(hex)?.map(f64::from);
                Some(Value::new(resolve_any(Type::Color), vec![red, green, blue, 0.0]))
            }
            (_, Json::Array(items)) => {
                let ty = resolve_any(*[Type::Vector2, Type::Vector3, Type::Vector4].get(items.len().checked_sub(2)?)?);
                let mut numbers = vec![0.0; 4];
                for (number, item) in numbers.iter_mut().zip(items) {
                    *number = item.as_f64()?;
                }
                (items.len() == ty.width()).then(|| Value::new(ty, numbers))
            }
            _ => None,
        }
    }

    fn expected_description(&self) -> String {
        let limit = Editor::MAX_POINTS;
        match (self.editor, self.ty) {
            (Editor::None, _) => "a wire, {\"from\": \"ID\"}".to_owned(),
            (Editor::Numbers, Type::Bool) => "true or false".to_owned(),
            (Editor::Numbers, Type::Int | Type::Count) => "a whole number".to_owned(),
            (Editor::Numbers, Type::Number) => "a number".to_owned(),
            (Editor::Numbers, Type::Color) => "a colour, \"#RRGGBB\" or [r, g, b]".to_owned(),
            (Editor::Numbers, Type::Any) => "a number, a colour or a list of 2 to 4 numbers".to_owned(),
            (Editor::Numbers, vector) => format!("a list of {} numbers", vector.width()),
            (Editor::Choice, _) => format!("one of {}", self.choices.join(", ")),
            (Editor::File(_), _) => "a file's path, in quotes".to_owned(),
            (Editor::Clip, _) => "a clip's name, in quotes".to_owned(),
            (Editor::Track, _) => format!("a list of at most {limit} points, [[x, z], ...]"),
            (Editor::Winds, _) => "a list [[direction, share], ...] with a share above 0 and none below".to_owned(),
            (Editor::Gradient, _) => {
                format!("a list of 1 to {limit} stops, [[POSITION, \"#RRGGBB\" or [r, g, b]], ...]")
            }
            (Editor::Curve, _) => format!("a list of 1 to {limit} points, [[x, y], ...]"),
            (Editor::Strokes, _) => "a list of strokes".to_owned(),
        }
    }
}

/// The numbers of a list's items, which are sorted by their first. Two with the same keep their order, and make a jump.
fn sorted_list<const N: usize>(json: &Json, parse: impl Fn(&Json) -> Option<[f64; N]>) -> Option<Vec<f64>> {
    let items = json.as_array().filter(|items| (1..=Editor::MAX_POINTS).contains(&items.len()))?;
    let mut items: Vec<[f64; N]> = items.iter().map(parse).collect::<Option<_>>()?;
    items.sort_by(|a, b| a[0].total_cmp(&b[0]));
    Some(items.concat())
}

/// The JSON text, shortened to fit in an error message.
fn truncated(json: &Json) -> String {
    const MAX_LENGTH: usize = 40;
    let text = json.to_string();
    if text.len() > MAX_LENGTH { format!("{}...", &text[..text.floor_char_boundary(MAX_LENGTH)]) } else { text }
}
