//! The "did you mean" that ends a message about a misspelt name.

/// The end of a message about `wrong`: the nearest of `known`, or all of them if they are few.
pub fn suggest<'a>(wrong: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    /// Comparing is quadratic in length, and a huge graph may have thousands of wrong names.
    const LONGEST: usize = 64;
    const MOST_COMPARED: usize = 500;
    const MOST_LISTED: usize = 16;

    let known: Vec<&str> = known.into_iter().take(MOST_COMPARED).collect();
    let nearest = known
        .iter()
        .filter(|name| name.len().max(wrong.len()) <= LONGEST)
        .map(|name| (strsim::osa_distance(&wrong.to_lowercase(), &name.to_lowercase()), name))
        .min();
    let longer: Vec<_> =
        known.iter().filter(|name| wrong.len() >= 3 && name.split('_').any(|word| word == wrong)).collect();
    match nearest {
        Some((distance, name)) if distance <= wrong.len().div_ceil(3) => format!("; did you mean {name:?}?"),
        _ if longer.len() == 1 => format!("; did you mean {:?}?", longer[0]),
        _ if (1..=MOST_LISTED).contains(&known.len()) => format!("; choose from {}", known.join(", ")),
        _ => String::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::suggest;

    #[test]
    fn a_near_miss_is_corrected_and_a_far_one_gets_the_list() {
        assert_eq!(suggest("pwoer", ["color", "power"]), "; did you mean \"power\"?");
        assert_eq!(suggest("banana", ["color", "power"]), "; choose from color, power");
        assert_eq!(suggest("banana", []), "");
    }
}
