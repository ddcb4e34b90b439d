//! The values of a program's unwired inputs: their names in WGSL and their places in its buffer.

mod table;

pub use table::Table;

use super::{Arg, Plan, Step};
use crate::library::{Editor, Port, Type, Value};
use crate::wgsl::NameAllocator;

/// The most that every WebGPU device allows in a uniform buffer.
const MAX_UNIFORM_BYTES: usize = 65_536;

#[derive(Clone, Debug, Default)]
pub struct Values {
    slots: Vec<Slot>,
    constants: Vec<Slot>,
    textures: Vec<Slot>,
    pub table: Table,
    end: usize,
}

#[derive(Clone, Debug)]
pub struct Slot {
    pub name: String,
    pub ty: Type,
    pub editor: Editor,
    /// In bytes.
    pub offset: usize,
    pub node: String,
    pub input: usize,
    /// If it holds a grid of that node and not an input, the grid's position in the node's state.
    pub grid: Option<usize>,
}

impl Slot {
    /// The input that it holds.
    pub fn port<'a>(&self, plan: &'a Plan) -> Option<&'a Port> {
        plan[plan.find(&self.node)?].node_type.inputs.get(self.input)
    }
}

impl Values {
    /// Names an input's value after its node. Unless it `is_constant`, it gets room in the buffer, by WGSL's layout rules.
    pub fn add(&mut self, step: &Step, input: usize, is_constant: bool, names: &mut NameAllocator) -> &str {
        let port = &step.node_type.inputs[input];
        let is_mask = matches!(step.args[input], Arg::Wire { ty: Type::Mask, .. });
        let ty = if is_mask { Type::Terrain } else { step.type_of(port) };
        let name = names.unique(&format!("{}_{}", step.id, port.name));
        let slot = Slot { name, ty, editor: port.editor, offset: 0, node: step.id.clone(), input, grid: None };
        if ty.is_texture() {
            return &self.textures.push_mut(slot).name;
        } else if is_constant {
            return &self.constants.push_mut(slot).name;
        }
        let offset = self.allocate(ty);
        &self.slots.push_mut(Slot { offset, ..slot }).name
    }

    /// The name of a texture that a node's outputs are read from, such as a simulation's grid. All its readers share it.
    pub fn add_grid(&mut self, step: &Step, grid: usize, names: &mut NameAllocator) -> String {
        if let Some(known) = self.textures.iter().find(|slot| slot.node == step.id && slot.grid == Some(grid)) {
            return known.name.clone();
        }
        let (name, node) = (names.unique(&format!("{}_grid", step.id)), step.id.clone());
        let slot = Slot { name, ty: Type::Grid, editor: Editor::None, offset: 0, node, input: 0, grid: Some(grid) };
        self.textures.push_mut(slot).name.clone()
    }

    fn allocate(&mut self, ty: Type) -> usize {
        let offset = self.end.next_multiple_of(4 * ty.width().next_power_of_two());
        self.end = offset + 4 * ty.width();
        offset
    }

    pub fn slots(&self) -> &[Slot] {
        &self.slots
    }

    /// In the order of their bindings, which start at 1 in group 2.
    pub fn textures(&self) -> &[Slot] {
        &self.textures
    }

    pub fn declare_textures(&self) -> String {
        let line = |(binding, slot): (u32, &Slot)| {
            format!("@group(2) @binding({binding}) var {}: {};\n\n", slot.name, slot.ty.wgsl())
        };
        (1..).zip(&self.textures).map(line).collect()
    }

    /// Whether the values are too many for a uniform buffer.
    pub fn need_storage_buffer(&self) -> bool {
        self.end > MAX_UNIFORM_BYTES
    }

    /// The buffer's content for `plan`, which may differ in values from the one compiled. It ends with the words that
    /// were `constants`, each at its index.
    pub fn pack(&self, plan: &Plan, constants: &[(usize, u32)]) -> Vec<u8> {
        let length = constants.iter().map(|(index, _)| index + 1).fold(self.end / 4, usize::max);
        let mut words = vec![0_u32; length.max(1).next_multiple_of(4)];
        for (slot, value) in self.with_values(plan) {
            let bits = match slot.ty {
                Type::Int => [(value.number() as i32).cast_unsigned(); 4],
                Type::Bool | Type::Count => [value.number() as u32; 4],
                _ => value.components().map(f32::to_bits),
            };
            words[slot.offset / 4..][..slot.ty.width()].copy_from_slice(&bits[..slot.ty.width()]);
        }
        for &(index, bits) in constants {
            words[index] = bits;
        }
        bytemuck::cast_slice(&words).to_vec()
    }

    pub fn declare_as_buffer(&self) -> String {
        if self.slots.is_empty() {
            return String::new();
        }
        // A buffer cannot hold a bool.
        let member_type = |ty: Type| if ty == Type::Bool { "u32" } else { ty.wgsl() };
        let members: String =
            self.slots.iter().map(|slot| format!("    {}: {},\n", slot.name, member_type(slot.ty))).collect();
        let space = if self.need_storage_buffer() { "storage" } else { "uniform" };
        format!("struct Values {{\n{members}}}\n\n@group(1) @binding(0) var<{space}> values: Values;\n\n")
    }

    /// Declares the values that have no room in the buffer, each after `keyword`.
    pub fn declare_outside_buffer(&self, keyword: &str, plan: &Plan) -> String {
        let line = |(slot, value): (&Slot, &Value)| {
            format!("{keyword} {}: {} = {};\n", slot.name, slot.ty.wgsl(), literal(slot.ty, value))
        };
        let lines: String = self.outside_buffer(plan).map(line).collect();
        if lines.is_empty() { lines } else { lines + "\n" }
    }

    pub fn outside_buffer<'a>(&'a self, plan: &'a Plan) -> impl Iterator<Item = (&'a Slot, &'a Value)> {
        values_of(&self.constants, plan)
    }

    pub fn with_values<'a>(&'a self, plan: &'a Plan) -> impl Iterator<Item = (&'a Slot, &'a Value)> {
        values_of(&self.slots, plan)
    }
}

fn values_of<'a>(slots: &'a [Slot], plan: &'a Plan) -> impl Iterator<Item = (&'a Slot, &'a Value)> {
    slots.iter().filter_map(|slot| match plan[plan.find(&slot.node)?].args.get(slot.input)? {
        Arg::Value(value) => Some((slot, value)),
        _ => None,
    })
}

fn literal(ty: Type, value: &Value) -> String {
    let parts: Vec<String> = value.components::<4>()[..ty.width()].iter().map(|part| format!("{part:?}")).collect();
    match ty {
        Type::Bool => (value.number() != 0.0).to_string(),
        Type::Int | Type::Count => value.number().to_string(),
        Type::Number => parts.concat(),
        _ => format!("{}({})", ty.wgsl(), parts.join(", ")),
    }
}
