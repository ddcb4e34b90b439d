//! Finds all that a shader does with some of its textures, so that an export can store those in another way.

use std::collections::BTreeSet;

use crate::wgsl::{Kind, Node, Patch, Tree};

pub struct TextureUses<'a> {
    /// The variables, and the parameters that they are passed to.
    pub declarations: Vec<Node<'a>>,
    /// Each call of a texture function on one of the `declarations`, as its name and then its arguments.
    pub calls: Vec<Vec<Node<'a>>>,
}

impl<'a> TextureUses<'a> {
    /// The uses of the global textures with these `names`.
    pub fn of<'b>(tree: &'a Tree, names: impl Iterator<Item = &'b str>) -> Self {
        let calls: Vec<Vec<Node>> = tree.all(Kind::Call).map(|call| call.children().collect()).collect();
        let passings = |call: &Vec<Node<'a>>| {
            let parameters = call[0].declaration().into_iter().flat_map(|callee| callee.children_of(Kind::Parameter));
            let pairs = parameters.zip(&call[1..]);
            pairs
                .filter_map(|(parameter, argument)| Some([parameter.id, argument.declaration()?.id]))
                .collect::<Vec<_>>()
        };
        let mut pending: Vec<[usize; 2]> = calls.iter().flat_map(passings).collect();
        let mut found: BTreeSet<usize> = names.filter_map(|name| Some(tree.global(name)?.id)).collect();
        // Both ways, since a function that is never called must stay valid too.
        while let Some(index) = pending.iter().position(|pair| pair.iter().any(|id| found.contains(id))) {
            found.extend(pending.swap_remove(index));
        }
        let is_on_found = |call: &Vec<Node>| {
            let texture = call.get(1).and_then(|argument| argument.declaration());
            call[0].declaration().is_none() && texture.is_some_and(|texture| found.contains(&texture.id))
        };
        Self {
            declarations: tree.root().descendants().filter(|node| found.contains(&node.id)).collect(),
            calls: calls.into_iter().filter(is_on_found).collect(),
        }
    }
}

/// Makes a `textureLoad` a call of `function`, with its texel and its level converted to these two types.
pub fn redirect_load([name, texel, level]: [Node; 3], function: &str, types: [&str; 2]) -> Vec<Patch> {
    let converted = [texel, level].into_iter().zip(types);
    let conversions = converted.flat_map(|(argument, ty)| Patch::around(argument.bytes(), &format!("{ty}("), ")"));
    [Patch::replace(name.bytes(), function)].into_iter().chain(conversions).collect()
}
