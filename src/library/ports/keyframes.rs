//! Keyframes: a value that changes with the time, written `{"keys": [[SECONDS, VALUE], ...], "ease": "linear"}`.

use std::hash::{Hash, Hasher};

use serde_json::{Value as Json, json};

use crate::diagnostic::suggest;
use crate::library::numbers::json_number;

/// How a value moves from one key to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Ease {
    #[default]
    Linear,
    /// It comes to rest at each key.
    Smooth,
    /// It holds until the next key.
    Step,
    /// It passes through the keys without a jolt, as a camera should.
    Spline,
    /// As a spline, but it never goes beyond the keys on either side.
    Monotone,
}

/// Values at times. Read from a graph they are JSON, and checked against a port they are numbers.
#[derive(Clone, Debug, PartialEq)]
pub struct Keyframes<V> {
    /// Sorted by time, in seconds. It is never empty, and no two have the same time as an `f32`.
    list: Vec<(f64, V)>,
    pub ease: Ease,
}

impl Ease {
    pub const ALL: [Self; 5] = [Self::Linear, Self::Smooth, Self::Step, Self::Spline, Self::Monotone];

    pub fn name(self) -> &'static str {
        ["linear", "smooth", "step", "spline", "monotone"][self as usize]
    }
}

impl<V> Keyframes<V> {
    pub const MAX_COUNT: usize = 10_000;
    const MAX_SECONDS: f64 = 1e6;

    pub fn new(time: f64, value: V) -> Self {
        Self { list: vec![(time, value)], ease: Ease::default() }
    }

    pub fn list(&self) -> &[(f64, V)] {
        &self.list
    }

    pub fn times(&self) -> impl Iterator<Item = f64> {
        self.list.iter().map(|(time, _)| *time)
    }

    /// The position of the key at this time.
    pub fn find(&self, time: f64) -> Option<usize> {
        self.times().position(|other| other as f32 == time as f32)
    }

    /// Adds a key, or replaces the one at that time.
    pub fn set(&mut self, time: f64, value: V) {
        match self.find(time) {
            Some(index) => self.list[index].1 = value,
            None => self.list.insert(self.list.partition_point(|(other, _)| *other < time), (time, value)),
        }
    }

    /// Moves a key to another time, unless another key is there.
    pub fn move_key(&mut self, from: f64, to: f64) {
        if let Some(index) = self.find(from).filter(|_| self.find(to).is_none()) {
            let (_, value) = self.list.remove(index);
            self.set(to, value);
        }
    }

    pub fn try_map<W, E>(&self, convert: impl Fn(f64, &V) -> Result<W, E>) -> Result<Keyframes<W>, E> {
        let list =
            self.list.iter().map(|(time, value)| Ok((*time, convert(*time, value)?))).collect::<Result<_, E>>()?;
        Ok(Keyframes { list, ease: self.ease })
    }
}

impl Keyframes<Json> {
    /// `None` if `json` is not meant as keys. The error is a phrase that follows the words "input NAME".
    pub fn parse(json: &Json) -> Option<Result<Self, String>> {
        let object = json.as_object().filter(|object| object.contains_key("keys"))?;
        Some(match object.keys().find(|name| !matches!(name.as_str(), "keys" | "ease")) {
            Some(name) => Err(format!("has {name:?} beside its keys{}", suggest(name, ["ease"]))),
            None => {
                parse_list(&object["keys"]).and_then(|list| Ok(Self { list, ease: parse_ease(object.get("ease"))? }))
            }
        })
    }

    pub fn to_json(&self) -> Json {
        let keys: Json = self.list.iter().map(|(time, value)| json!([json_number(*time), value])).collect();
        if self.ease == Ease::Linear {
            json!({ "keys": keys })
        } else {
            json!({ "keys": keys, "ease": self.ease.name() })
        }
    }

    /// The input's value without the key at `index`. The last key leaves its value behind.
    pub fn without(mut self, index: usize) -> Json {
        let (_, value) = self.list.remove(index);
        if self.list.is_empty() { value } else { self.to_json() }
    }
}

impl Keyframes<[f64; 4]> {
    /// The value at `time`. `web/keys.js` must give the same numbers.
    pub fn at(&self, time: f32) -> [f64; 4] {
        let next = self.list.partition_point(|(key_time, _)| *key_time as f32 <= time);
        let (start, from) = self.list[next.saturating_sub(1)];
        if next == 0 || next == self.list.len() || start as f32 == time {
            return from;
        }
        let (end, to) = self.list[next];
        let t = (f64::from(time) - start) / (end - start);
        let smooth = t * t * (3.0 - 2.0 * t);
        std::array::from_fn(|axis| {
            let change = to[axis] - from[axis];
            match self.ease {
                Ease::Linear => from[axis] + change * t,
                Ease::Smooth => from[axis] + change * smooth,
                Ease::Step => from[axis],
                Ease::Spline | Ease::Monotone => {
                    let bend = (1.0 - t) * self.rate(next - 1, axis) - t * self.rate(next, axis);
                    from[axis] + change * smooth + (end - start) * t * (1.0 - t) * bend
                }
            }
        })
    }

    /// The change per second at a key of a Catmull-Rom spline. A monotone one has Fritsch and Carlson's limit on it.
    fn rate(&self, index: usize, axis: usize) -> f64 {
        let slope = |first: usize, last: usize| {
            let [(start, from), (end, to)] = [self.list[first], self.list[last]];
            if first == last { 0.0 } else { (to[axis] - from[axis]) / (end - start) }
        };
        let [before, after] = [index.saturating_sub(1), (index + 1).min(self.list.len() - 1)];
        let (rate, sides) = (slope(before, after), [slope(before, index), slope(index, after)]);
        let limit = if sides[0] * sides[1] > 0.0 { 3.0 * sides[0].abs().min(sides[1].abs()) } else { 0.0 };
        if self.ease == Ease::Monotone { rate.clamp(-limit, limit) } else { rate }
    }
}

fn parse_list(json: &Json) -> Result<Vec<(f64, Json)>, String> {
    let limit = Keyframes::<Json>::MAX_COUNT;
    let items = json.as_array().filter(|items| !items.is_empty());
    let items = items.ok_or("needs at least one key: {\"keys\": [[SECONDS, VALUE], ...]}")?;
    if items.len() > limit {
        return Err(format!("has {} keys, and the limit is {limit}", items.len()));
    }
    let parse_key = |(number, item): (usize, &Json)| {
        let key = serde_json::from_value::<(f64, Json)>(item.clone()).ok();
        key.filter(|(time, _)| time.abs() <= Keyframes::<Json>::MAX_SECONDS).ok_or_else(|| {
            format!("has a key, number {number}, that is not [SECONDS, VALUE] within a million seconds of 0")
        })
    };
    let mut list = (1..).zip(items).map(parse_key).collect::<Result<Vec<_>, _>>()?;
    list.sort_by(|(a, _), (b, _)| a.total_cmp(b));
    match list.windows(2).find(|pair| pair[0].0 as f32 == pair[1].0 as f32) {
        Some(pair) => Err(format!("has two keys at the same time, {} s; move or remove one", pair[0].0)),
        None => Ok(list),
    }
}

fn parse_ease(json: Option<&Json>) -> Result<Ease, String> {
    let Some(json) = json else { return Ok(Ease::default()) };
    let names = Ease::ALL.map(Ease::name).join(", ");
    Ease::ALL
        .into_iter()
        .find(|ease| json == ease.name())
        .ok_or_else(|| format!("has the ease {json}, which is none of {names}"))
}

impl Hash for Keyframes<[f64; 4]> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.ease.hash(state);
        for (time, numbers) in &self.list {
            (time.to_bits(), numbers.map(f64::to_bits)).hash(state);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_monotone_ease_stays_between_its_keys_and_passes_through_them_without_stopping() {
        let list =
            [0.0, 0.1, 10.0, 10.0, 9.0, 0.0].into_iter().zip(0..).map(|(value, time)| (f64::from(time), [value; 4]));
        let keys: Keyframes<[f64; 4]> = Keyframes { list: list.collect(), ease: Ease::Monotone };
        for step in 0..500_u16 {
            let [from, to]: [f64; 2] = [0, 1].map(|side| keys.list[usize::from(step / 100) + side].1[0]);
            assert!(
                (from.min(to) - 1e-9..=from.max(to) + 1e-9).contains(&keys.at(f32::from(step) / 100.0)[0]),
                "{step}"
            );
        }
        assert!((keys.at(4.001)[0] - keys.at(3.999)[0] + 0.006).abs() < 1e-4);
    }
}
