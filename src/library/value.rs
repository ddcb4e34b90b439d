//! Input values: parsed from JSON, validated against their port, and converted back to JSON.

use std::hash::{Hash, Hasher};

use glam::Vec2;
use serde_json::Value as Json;

use super::{Port, Type, color, json_number};
use crate::diagnostic::suggest;

/// A value that was checked against its port.
#[derive(Clone, Debug, PartialEq)]
pub struct Value {
    /// The port's type or, for an `Any` port, the type inferred from the value.
    pub ty: Type,
    /// Four for a scalar or a vector, two for each pair of a list, and none for a path.
    numbers: Vec<f64>,
}

impl Value {
    pub fn splat(ty: Type, number: f64) -> Self {
        Self { ty, numbers: vec![number; 4] }
    }

    pub fn number(&self) -> f64 {
        self.numbers.first().copied().unwrap_or_default()
    }

    pub fn numbers(&self) -> &[f64] {
        if self.ty.is_numeric() { &self.numbers[..self.ty.width()] } else { &self.numbers }
    }

    pub fn pairs(&self) -> Vec<Vec2> {
        self.numbers.as_chunks().0.iter().map(|&[x, y]| Vec2::new(x as f32, y as f32)).collect()
    }

    /// The first `N` components. A scalar repeats.
    pub fn components<const N: usize>(&self) -> [f32; N] {
        std::array::from_fn(|index| self.numbers[index] as f32)
    }
}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.ty, self.numbers.len()).hash(state);
        for number in &self.numbers {
            number.to_bits().hash(state);
        }
    }
}

impl Port {
    /// Parses and validates a value from a graph file. The error is a phrase that follows the words "input NAME".
    pub fn read(&self, json: &Json) -> Result<Value, String> {
        if let (Type::Choice, Json::String(name)) = (self.ty, json) {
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
            Type::Track | Type::Winds => [-1e6, 1e6],
            _ => [-3.4e38, 3.4e38],
        })
    }

    /// Parses a value of the port's type, without checking its bounds.
    fn parse(&self, json: &Json) -> Option<Value> {
        let resolve_any = |ty: Type| if self.ty == Type::Any { ty } else { self.ty };
        match (self.ty, json) {
            (ty, _) if ty.is_file() => json.is_string().then_some(Value { ty, numbers: Vec::new() }),
            (ty, _) if ty.is_pair_list() => {
                let pairs: Vec<[f64; 2]> = serde_json::from_value(json.clone()).ok()?;
                let shares = || pairs.iter().map(|[_, share]| *share as f32);
                let has_wind = shares().all(|share| share >= 0.0) && shares().any(|share| share > 0.0);
                (pairs.len() <= Type::MAX_PAIRS && (ty != Type::Winds || has_wind))
                    .then(|| Value { ty, numbers: pairs.concat() })
            }
            (Type::Bool, _) => json.as_bool().map(|flag| Value::splat(self.ty, f64::from(flag))),
            (Type::Int | Type::Count, _) => {
                json.as_f64().filter(|n| n.fract() == 0.0).map(|n| Value::splat(self.ty, n))
            }
            (Type::Choice | Type::Terrain | Type::Image, _) => None,
            (_, Json::Number(number)) => Some(Value::splat(resolve_any(Type::Number), number.as_f64()?)),
            (Type::Color | Type::Vector3 | Type::Any, Json::String(hex)) => {
                let [red, green, blue] = color::from_hex(hex)?.map(f64::from);
                Some(Value { ty: resolve_any(Type::Color), numbers: vec![red, green, blue, 0.0] })
            }
            (_, Json::Array(items)) => {
                let ty = resolve_any(*[Type::Vector2, Type::Vector3, Type::Vector4].get(items.len().checked_sub(2)?)?);
                let mut value = Value::splat(ty, 0.0);
                for (number, item) in value.numbers.iter_mut().zip(items) {
                    *number = item.as_f64()?;
                }
                (items.len() == ty.width()).then_some(value)
            }
            _ => None,
        }
    }

    fn expected_description(&self) -> String {
        match self.ty {
            Type::Bool => "true or false".to_owned(),
            Type::Int | Type::Count => "a whole number".to_owned(),
            Type::Choice => format!("one of {}", self.choices.join(", ")),
            Type::Number => "a number".to_owned(),
            Type::Color => "a colour, \"#RRGGBB\" or [r, g, b]".to_owned(),
            Type::Any => "a number, a colour or a list of 2 to 4 numbers".to_owned(),
            Type::Terrain | Type::Image => "a wire, {\"from\": \"ID\"}".to_owned(),
            ty if ty.is_file() => "a file's path, in quotes".to_owned(),
            Type::Track => format!("a list of at most {} points, [[x, z], ...]", Type::MAX_PAIRS),
            Type::Winds => "a list [[direction, share], ...] with a share above 0 and none below".to_owned(),
            vector => format!("a list of {} numbers", vector.width()),
        }
    }
}

/// The JSON text, shortened to fit in an error message.
fn truncated(json: &Json) -> String {
    const MAX_LENGTH: usize = 40;
    let text = json.to_string();
    if text.len() > MAX_LENGTH { format!("{}...", &text[..text.floor_char_boundary(MAX_LENGTH)]) } else { text }
}
