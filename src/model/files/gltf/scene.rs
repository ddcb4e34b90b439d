//! The nodes of a glTF's scene as a rig, and the meshes that they carry.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;

use glam::{DMat4, DVec3, Vec4};

use super::accessor::Accessor;
use super::container::GltfFile;
use super::json::{self, Primitive, Root, Whole, damaged, item};
use crate::model::files::builder::check_size;
use crate::model::rig::{Rig, RigNode, rotation_of};

/// The nodes of a file, each after its parent.
pub struct Hierarchy {
    /// The index in the rig of each node of the file.
    pub indices: HashMap<Whole, usize>,
    pub nodes: Vec<RigNode>,
    /// The file's nodes that are visible in the scene, each with its mesh.
    pub drawn: BTreeMap<Whole, Whole>,
}

/// A mesh at one node.
pub struct PlacedMesh<'a> {
    pub node: Whole,
    pub primitives: Vec<&'a Primitive>,
    /// The rig's joints that carry it: one for each instance.
    pub carriers: Range<usize>,
    /// The rig's joints of its skin.
    pub skin: Range<usize>,
    /// The rig's weights of its morph targets.
    pub weights: Range<usize>,
}

impl Hierarchy {
    /// The scene is the default one, or else the first that has nodes. Without any, all nodes are drawn.
    pub fn read(root: &Root) -> Result<Self, String> {
        let scene = root.scene.map(|scene| item(&root.scenes, "scene", scene)).transpose()?;
        let scene = scene.into_iter().chain(&root.scenes).find(|scene| !scene.nodes.is_empty());
        let children: HashSet<Whole> = root.nodes.iter().flat_map(|node| &node.children).copied().collect();
        let shown: HashSet<Whole> = scene.iter().flat_map(|scene| &scene.nodes).copied().collect();
        let roots = (0..root.nodes.len()).map(Whole).filter(|node| !children.contains(node));
        let mut pending: Vec<_> = roots.map(|node| (node, None, scene.is_none())).collect();
        let mut hierarchy = Self { indices: HashMap::new(), nodes: Vec::new(), drawn: BTreeMap::new() };
        while let Some((index, parent, is_in_scene)) = pending.pop() {
            let node = item(&root.nodes, "node", index)?;
            let own = hierarchy.nodes.len();
            if hierarchy.indices.insert(index, own).is_some() {
                return Err(damaged(&format!("node {index} has two parents, or is its own")));
            }
            hierarchy.nodes.push(RigNode {
                parent,
                translation: node.translation.into(),
                rotation: rotation_of(node.rotation.into()),
                scale: node.scale.map_or(DVec3::ONE, DVec3::from),
                matrix: node.matrix.as_ref().map(DMat4::from_cols_array),
            });
            let is_drawn = (is_in_scene || shown.contains(&index)) && node.extensions.visibility.visible != Some(false);
            hierarchy.drawn.extend(node.mesh.filter(|_| is_drawn).map(|mesh| (index, mesh)));
            pending.extend(node.children.iter().map(|&child| (child, Some(own), is_drawn)));
        }
        match shown.iter().filter(|node| !hierarchy.indices.contains_key(node)).min() {
            Some(node) => Err(damaged(&format!("its scene has node {node}, which is missing or is its own parent"))),
            None => Ok(hierarchy),
        }
    }

    /// Whether a node outside the scene has a mesh.
    pub fn has_hidden_meshes(&self, root: &Root) -> bool {
        root.nodes.iter().filter(|node| node.mesh.is_some()).count() > self.drawn.len()
    }

    /// Checks the counts in the JSON, before any buffer is read. Returns the number of vertices.
    pub fn check_size(&self, root: &Root) -> Result<u64, String> {
        let count = |accessor: Whole| item(&root.accessors, "accessor", accessor).map(|it| it.count.0 as u64);
        let (mut triangles, mut vertices) = (0_u64, 0_u64);
        let mut joints: u64 = root.skins.iter().map(|skin| skin.joints.len() as u64).sum();
        for (&node, &mesh) in &self.drawn {
            let copies = instance_count(root, &root.nodes[node.0])? as u64;
            let mesh = item(&root.meshes, "mesh", mesh)?;
            joints = joints.saturating_add(copies).saturating_add(target_count(mesh) as u64);
            for primitive in with_triangles(mesh) {
                let positions = primitive.attributes["POSITION"];
                let corners = count(primitive.indices.unwrap_or(positions))?;
                triangles = triangles.saturating_add(triangle_count(primitive, corners).max(1).saturating_mul(copies));
                vertices = vertices.saturating_add(count(positions)?.min(corners).saturating_mul(copies));
            }
            check_size(triangles, vertices, joints)?;
        }
        Ok(vertices)
    }

    /// Adds the joints and the weights of each mesh that is drawn to `rig`.
    pub fn place_meshes<'a>(&self, gltf: &'a GltfFile, rig: &mut Rig) -> Result<Vec<PlacedMesh<'a>>, String> {
        let mut skins = HashMap::new();
        let mut placed = Vec::new();
        for (&index, &mesh) in &self.drawn {
            let (node, mesh) = (&gltf.root.nodes[index.0], &gltf.root.meshes[mesh.0]);
            if let Some(skin) = node.skin.filter(|skin| !skins.contains_key(skin)) {
                skins.insert(skin, self.add_skin(gltf, skin, rig)?);
            }
            let (first_joint, first_weight) = (rig.joints.len(), rig.weights.len());
            for transform in instances(gltf, node)? {
                rig.add_joint(self.indices[&index], transform);
            }
            let stored = if node.weights.is_empty() { &mesh.weights } else { &node.weights };
            rig.weights.extend((0..target_count(mesh)).map(|target| stored.get(target).copied().unwrap_or(0.0)));
            placed.push(PlacedMesh {
                node: index,
                primitives: with_triangles(mesh).collect(),
                carriers: first_joint..rig.joints.len(),
                skin: node.skin.map_or(0..0, |skin| skins[&skin].clone()),
                weights: first_weight..rig.weights.len(),
            });
        }
        Ok(placed)
    }

    fn add_skin(&self, gltf: &GltfFile, skin: Whole, rig: &mut Rig) -> Result<Range<usize>, String> {
        let skin = item(&gltf.root.skins, "skin", skin)?;
        let inverses = skin.inverse_bind_matrices.map(|accessor| Accessor::new(gltf, accessor)).transpose()?;
        let first = rig.joints.len();
        for (index, joint) in skin.joints.iter().enumerate() {
            let node = self
                .indices
                .get(joint)
                .ok_or_else(|| damaged(&format!("a skin has node {joint}, which is missing")))?;
            let inverse =
                |accessor: &Accessor| DMat4::from_cols_array(&std::array::from_fn(|at| accessor.number(index, at)));
            rig.add_joint(*node, inverses.as_ref().map_or(DMat4::IDENTITY, inverse));
        }
        Ok(first..rig.joints.len())
    }
}

pub fn triangle_count(primitive: &Primitive, corners: u64) -> u64 {
    if primitive.mode() == Primitive::TRIANGLES { corners / 3 } else { corners.saturating_sub(2) }
}

fn with_triangles(mesh: &json::Mesh) -> impl Iterator<Item = &Primitive> {
    let has_triangles = |it: &&Primitive| matches!(it.mode(), Primitive::TRIANGLES | Primitive::STRIP | Primitive::FAN);
    mesh.primitives.iter().filter(has_triangles).filter(|primitive| primitive.attributes.contains_key("POSITION"))
}

fn target_count(mesh: &json::Mesh) -> usize {
    mesh.primitives.iter().map(|primitive| primitive.targets.len()).max().unwrap_or(0)
}

fn instance_count(root: &Root, node: &json::Node) -> Result<usize, String> {
    let first = node.extensions.instancing.attributes.values().next();
    first.map_or(Ok(1), |&accessor| item(&root.accessors, "accessor", accessor).map(|it| it.count.0))
}

/// The transform of each copy of a node's mesh, within the node.
fn instances(gltf: &GltfFile, node: &json::Node) -> Result<Vec<DMat4>, String> {
    let accessor =
        |name| node.extensions.instancing.attributes.get(name).map(|&it| Accessor::new(gltf, it)).transpose();
    let [translations, rotations, scales] = [accessor("TRANSLATION")?, accessor("ROTATION")?, accessor("SCALE")?];
    let transform = |index: usize| {
        let read = |accessor: &Option<Accessor>, default| accessor.as_ref().map_or(default, |it| it.vector(index));
        let [scale, translation] =
            [read(&scales, Vec4::ONE), read(&translations, Vec4::ZERO)].map(|it| it.truncate().as_dvec3());
        DMat4::from_scale_rotation_translation(scale, rotation_of(read(&rotations, Vec4::W)), translation)
    };
    Ok((0..instance_count(&gltf.root, node)?).map(transform).collect())
}
