use proptest::prelude::*;

use super::*;
use crate::testing::fixed_seed_config;

const CODE: &str = "alias Pair = array<vec2<f32>, (1 << 1)>;
@must_use fn f(a: f32, @builtin(position) b: vec4f) -> @location(0) f32 {
    var c: Pair= Pair();
    for (var a = .5e-1; a < b.x && b.y > a; a--) { c[0].x -= a--b.z * 2; }
    if a <= 1 { let b = a; } else if a == 2 { switch 1 { case 1, default: { return b.w; } } }
}";

#[test]
fn operators_group_by_precedence_and_angle_brackets_by_the_specifications_rule() {
    let tree = Tree::of(CODE);
    let texts = |kind| tree.all(kind).map(Node::text).collect::<Vec<_>>();
    let expected = ["1 << 1", "a < b.x", "b.y > a", "a < b.x && b.y > a", "-b.z * 2", "a--b.z * 2", "a <= 1", "a == 2"];
    assert_eq!(texts(Kind::Binary), expected);
    assert_eq!(texts(Kind::Assignment), ["a--", "c[0].x -= a--b.z * 2;"]);
    assert_eq!(tree.global("Pair").unwrap().type_name().unwrap(), "array<vec2<f32>,(1<<1)>");
}

#[test]
fn a_name_refers_to_the_innermost_declaration_before_it() {
    let tree = Tree::of(CODE);
    let places = |name: &str| -> Vec<usize> {
        let references = tree.all(Kind::Reference).filter(|reference| reference.word() == name);
        references.map(|reference| reference.declaration().unwrap().span().line()).collect()
    };
    assert_eq!([places("a"), places("b"), places("Pair")], [vec![4, 4, 4, 4, 2, 2, 2], vec![2; 4], vec![1; 2]]);
}

proptest! {
    #![proptest_config(fixed_seed_config(2000))]

    #[test]
    fn any_text_has_a_tree_in_which_each_node_lies_within_its_parent(pieces in prop::collection::vec((0..CODE.len(), 0..40_usize), 0..9)) {
        let tree = Tree::of(pieces.iter().map(|&(at, length)| &CODE[at..CODE.len().min(at + length)]).collect::<String>());
        for node in tree.root().descendants() {
            prop_assert!(node.parent().is_none_or(|parent| parent.text().contains(node.text())));
            prop_assert!(node.tokens().count() <= node.text().len());
        }
    }
}
