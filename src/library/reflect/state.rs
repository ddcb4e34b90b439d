//! Reads the tags of a node that keeps state: `@state`, `@default`, `@draw` and `@terrain`.

use naga::{Function, Handle};

use super::annotation;
use super::doc_comment::{DocComment, Tag};
use super::signature::{Signature, check_by_name};
use crate::diagnostic::Diagnostic;
use crate::library::nodes::{GridChannels, StateCode};
use crate::library::ports::{InputAccess, Port, PortDefault, Type};
use crate::wgsl::{Node, Shader, TranslationUnit};

/// The names of the outputs that are added for grids which no `vec4f` of the result fills.
const GRID_OUTPUTS: [&str; StateCode::MAX_GRIDS] = ["grid", "second_grid"];

impl StateCode {
    /// Changes `signature` from that of the function to that of the node. `None` if it has no `@state`.
    pub fn read(
        unit: &TranslationUnit,
        declaration: Node,
        comment: &DocComment,
        signature: &mut Signature,
        (shader, function): (&Shader, Handle<Function>),
    ) -> Result<Option<Self>, Diagnostic> {
        let parameters = comment.tag("@state").map(|tag| state_parameters(tag, &signature.inputs)).transpose()?;
        let is_state = |position| parameters.iter().flatten().any(|&parameter| parameter == position);
        for (_, port) in signature.inputs.iter().enumerate().filter(|(position, _)| !is_state(*position)) {
            if port.ty == Type::Particles {
                let message = format!("only a node's own state can be a Particle; write /// @state {}", port.name);
                return Err(declaration.error(message));
            } else if parameters.is_some() && matches!(port.ty, Type::Any | Type::Image) {
                return Err(
                    declaration.error(format!("a node with @state cannot take {:?} as an {}", port.name, port.ty))
                );
            }
        }
        let Some(parameters) = parameters.clone() else { return Ok(None) };
        let is_particles = signature.inputs[parameters[0]].ty == Type::Particles;
        let own = signature.inputs.iter().enumerate().filter(|(position, _)| !is_state(*position));
        signature.inputs = own.map(|(_, port)| port.clone()).collect();
        let mut state = Self { parameters, own_inputs: 0..signature.inputs.len(), ..Self::default() };

        let terrain = comment.tag("@terrain");
        let added = match (is_particles, terrain) {
            (true, _) => Self::particle_inputs(),
            (false, Some(_)) => Self::terrain_inputs(),
            (false, None) => Self::grid_inputs(),
        };
        if let Some(taken) = signature.inputs.iter().find(|port| added.iter().any(|added| added.name == port.name)) {
            let message = format!(
                "@state adds the input {0:?}; rename the parameter, or write /// @default {0} VALUE",
                taken.name
            );
            return Err(declaration.error(message));
        }
        signature.inputs.extend(with_defaults(added, comment)?);
        if !is_particles {
            state.place_members(signature).map_err(|cause| declaration.error(cause))?;
            match terrain {
                Some(tag) => state.make_terrain(tag, signature)?,
                None => state.add_grid_outputs(&mut signature.outputs),
            }
        } else if signature.outputs[0].ty != Type::Particles {
            return Err(declaration.error("a function whose @state is a Particle must return a Particle"));
        } else {
            let module = &shader.ir().module;
            let particle = module.functions[function].arguments[state.parameters[0]].ty;
            state.particle_bytes = module.types[particle].inner.size(module.to_ctx()) as usize;
            state.draw = comment.tag("@draw").map(|tag| draw_function(unit, tag, &signature.inputs)).transpose()?;
        }
        Ok(Some(state))
    }

    /// The numbers of the result fill the grids in order, four to each.
    fn place_members(&mut self, Signature { outputs, returns_struct, .. }: &Signature) -> Result<(), String> {
        let mut next = 0;
        for port in outputs {
            if !port.ty.is_numeric()
                || port.ty.is_integer()
                || port.ty == Type::Any
                || port.access != InputAccess::AtPoint
            {
                return Err("a simulation returns a vec4f, or a struct of f32s and vectors".to_owned());
            }
            let channels = GridChannels { grid: next / 4, first: next % 4, count: port.ty.width() };
            if channels.grid >= self.parameters.len() {
                return Err(format!("{:?} does not fit: each Grid that @state names holds four numbers", port.name));
            } else if channels.first + channels.count > 4 {
                return Err(format!("{:?} would lie across two grids; order the members in fours", port.name));
            }
            self.members.push((if *returns_struct { port.name.clone() } else { String::new() }, channels));
            next += channels.count;
        }
        Ok(())
    }

    /// The member that the tag names becomes the terrain, and each other number a mask. Vectors stay the node's own.
    fn make_terrain(&mut self, tag: &Tag, Signature { inputs, outputs, .. }: &mut Signature) -> Result<(), Diagnostic> {
        let places = self.members.iter().map(|(_, channels)| *channels);
        let mut numbers: Vec<_> = outputs.drain(..).zip(places).filter(|(port, _)| port.ty == Type::Number).collect();
        let height = numbers.iter().position(|(port, _)| port.name == tag.value);
        let height = height.ok_or_else(|| tag.error("names the f32 member of the result that holds the height"))?;
        numbers[..=height].rotate_right(1);
        (*outputs, self.outputs) =
            numbers.into_iter().map(|(port, place)| (Port { ty: Type::Mask, ..port }, place)).unzip();
        outputs[0] = Port::new("out", Type::Terrain, "").with_default(PortDefault::Absent);
        inputs[..=self.own_inputs.end].rotate_right(1);
        self.own_inputs = 1..self.own_inputs.end + 1;
        Ok(())
    }

    /// Each member is an output. A `vec4f` is a whole grid, and any other grid gets an output of its own.
    fn add_grid_outputs(&mut self, outputs: &mut Vec<Port>) {
        self.outputs = self.members.iter().map(|(_, channels)| *channels).collect();
        for port in outputs.iter_mut().filter(|port| port.ty == Type::Vector4) {
            port.ty = Type::Grid;
        }
        for (grid, name) in GRID_OUTPUTS.into_iter().enumerate().take(self.parameters.len()) {
            let whole = GridChannels { grid, first: 0, count: 4 };
            if !self.outputs.contains(&whole) && outputs.iter().all(|port| port.name != name) {
                outputs.push(Port::new(name, Type::Grid, "All of its cells.").with_default(PortDefault::Absent));
                self.outputs.push(whole);
            }
        }
    }
}

/// The positions of the parameters that a `@state` tag names.
fn state_parameters(tag: &Tag, parameters: &[Port]) -> Result<Vec<usize>, Diagnostic> {
    let find = |name: &str| {
        let position = parameters.iter().position(|port| port.name == name);
        position.ok_or_else(|| tag.error(format!("names no parameter {name:?}{}", Port::suggest(name, parameters))))
    };
    let positions: Vec<usize> =
        tag.value.split([' ', ',']).filter(|name| !name.is_empty()).map(find).collect::<Result<_, _>>()?;
    let named: Vec<&Port> = positions.iter().map(|&position| &parameters[position]).collect();
    match (named.iter().find(|port| !matches!(port.ty, Type::Grid | Type::Particles)), &named[..]) {
        (Some(port), _) => Err(tag.error(format!(
            "needs {:?} to be a Grid, from lib/grid.wgsl, or a Particle, from lib/particles.wgsl; its type is {}",
            port.name, port.ty
        ))),
        (None, [_]) => Ok(positions),
        (None, [first, second]) if first.name != second.name && [first.ty, second.ty] == [Type::Grid; 2] => {
            Ok(positions)
        }
        (None, _) => Err(tag.error("names one Particle, or one or two Grids")),
    }
}

/// The `added` inputs, with what the `@default` tags say of them.
fn with_defaults(mut added: Vec<Port>, comment: &DocComment) -> Result<Vec<Port>, Diagnostic> {
    for tag in comment.tags("@default") {
        let (name, value) = tag.value.split_once(' ').unwrap_or((tag.value, ""));
        let hint = Port::suggest(name, &added);
        let port = added.iter_mut().find(|port| port.name == name);
        let port = port.ok_or_else(|| tag.error(format!("names no input that @state adds{hint}")))?;
        annotation::apply(&format!("= {}", value.trim_start_matches([' ', '='])), port, &[])
            .map_err(|cause| tag.error(cause))?;
    }
    Ok(added)
}

fn draw_function(unit: &TranslationUnit, tag: &Tag, inputs: &[Port]) -> Result<(String, Vec<Port>), Diagnostic> {
    let function = tag.function(unit, tag.value)?;
    let signature = Signature::read(unit, function)?;
    match signature.inputs.split_first() {
        Some((first, rest)) if [first.ty, signature.outputs[0].ty] == [Type::Particles; 2] => {
            check_by_name(rest, inputs, "a @draw function").map_err(|cause| function.error(cause))?;
            Ok((tag.value.to_owned(), rest.to_vec()))
        }
        _ => Err(function.error("a @draw function takes a Particle first, and returns a Particle")),
    }
}
