//! Finds the node types for a query, by their names, aliases, choices, outputs and help.

use std::cmp::Reverse;

use nucleo_matcher::pattern::{CaseMatching, Normalization, Pattern};
use nucleo_matcher::{Config, Matcher, Utf32Str};

use crate::library::{AliasTarget, Library, NodeType};
use crate::ui::command::LooseWire;

pub struct SearchResult<'a> {
    pub node_type: &'a NodeType,
    /// The choice or the output that the query names.
    pub feature: Option<AliasTarget>,
    /// The alias that the query names.
    pub alias: Option<&'a str>,
}

/// How a query matches, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Name,
    Alias,
    Feature,
    PartOfName(Reverse<u32>),
    StartOfAlias,
    StartOfFeature,
    LooselyName(Reverse<u32>),
    Help,
}

/// The best first, with one hit for each node type that `wire` fits.
pub fn search<'a>(library: &'a Library, query: &str, wire: Option<&LooseWire>) -> Vec<SearchResult<'a>> {
    let pattern = Pattern::parse(query, CaseMatching::Ignore, Normalization::Smart);
    let query = plain(query);
    let mut matcher = Matcher::new(Config::DEFAULT);
    let mut char_buffer = Vec::new();
    let mut ranked = Vec::new();
    for node_type in library.by_category().into_iter().flat_map(|(_, node_types)| node_types) {
        let Some(mismatch) = wire.map_or(Some(0), |wire| Some(wire.best_port(node_type)?.0)) else { continue };
        let name = plain(&node_type.name);
        let help = plain(&format!("{} {}", node_type.category, node_type.doc));
        let own = match pattern.score(Utf32Str::new(&node_type.name, &mut char_buffer), &mut matcher) {
            _ if name == query => Some(Rank::Name),
            Some(score) if name.contains(&query) => Some(Rank::PartOfName(Reverse(score))),
            Some(score) => Some(Rank::LooselyName(Reverse(score))),
            None => query.split_whitespace().all(|word| help.contains(word)).then_some(Rank::Help),
        };
        let own = own.map(|rank| (rank, SearchResult { node_type, feature: None, alias: None }));
        let hits = own.into_iter().chain(hits_by_other_words(node_type, &query));
        if let Some((rank, hit)) = hits.filter(|(_, hit)| fits(hit, wire)).min_by_key(|(rank, _)| *rank) {
            // Of two names that match alike, the shorter ranks higher.
            let length = if query.is_empty() || rank == Rank::Help { 0 } else { name.len() };
            ranked.push(((rank, length, mismatch), hit));
        }
    }
    ranked.sort_by_key(|(order, _)| *order);
    ranked.into_iter().map(|(_, hit)| hit).collect()
}

fn hits_by_other_words<'a>(node_type: &'a NodeType, query: &str) -> Vec<(Rank, SearchResult<'a>)> {
    let rank = |word: &str, whole, start| match plain(word) {
        word if word == query => Some(whole),
        word => format!(" {word}").contains(&format!(" {query}")).then_some(start),
    };
    let aliases = node_type.aliases.iter().filter_map(|alias| {
        let hit = SearchResult { node_type, feature: alias.feature.clone(), alias: Some(&alias.word) };
        Some((rank(&alias.word, Rank::Alias, Rank::StartOfAlias)?, hit))
    });
    let features = AliasTarget::all(&node_type.inputs, &node_type.outputs).into_iter().filter_map(|feature| {
        let rank = rank(feature.name(), Rank::Feature, Rank::StartOfFeature)?;
        Some((rank, SearchResult { node_type, feature: Some(feature), alias: None }))
    });
    aliases.chain(features).collect()
}

/// An output that is found by name must itself fit the wire.
fn fits(hit: &SearchResult, wire: Option<&LooseWire>) -> bool {
    let (Some(AliasTarget::Output(name)), Some(LooseWire::Into(_, ty))) = (&hit.feature, wire) else { return true };
    hit.node_type.outputs.iter().any(|port| port.name == *name && port.ty.converts_to(*ty))
}

/// In lower case, with spaces between words, and with American spelling as in the nodes' names.
fn plain(text: &str) -> String {
    text.trim().to_lowercase().replace(['_', '-'], " ").replace("colour", "color")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compile::built_in_library;

    #[test]
    fn the_words_of_other_tools_find_the_node_with_its_choice_or_output() {
        let library = built_in_library();
        let best = |query| {
            let hit = search(&library, query, None).remove(0);
            format!("{} {}", hit.node_type.name, hit.feature.as_ref().map_or("", AliasTarget::name)).trim().to_owned()
        };
        let queries = ["multiply", "lerp", "Fresnel", "position", "one minus", "invert", "map ra", "gltr", "mix"];
        let expected = [
            "arithmetic multiply",
            "mix",
            "rim",
            "surface_inputs position",
            "math one_minus",
            "math one_minus",
            "remap",
            "glitter",
            "mix",
        ];
        assert_eq!(queries.map(best), expected);
    }
}
