//! Types, and values that are known when the shader is written.
//!
//! A matrix that is not square is held in the smallest square one, with zeros in the rest.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};

use naga::{ArraySize, Expression, Handle, ImageClass, ImageDimension, Literal, Module, ScalarKind, Type, TypeInner};

use super::{GodotNames, WriteResult, unsupported};

pub const COMPONENTS: [&str; 4] = ["x", "y", "z", "w"];
const FLOAT_TEXTURE: ImageClass = ImageClass::Sampled { kind: ScalarKind::Float, multi: false };

pub struct TypeWriter<'a> {
    module: &'a Module,
    /// Each struct's name, and those of its members.
    structs: HashMap<Handle<Type>, (String, Vec<String>)>,
    /// The declarations of the structs that have been named so far.
    declarations: RefCell<BTreeMap<Handle<Type>, String>>,
}

impl<'a> TypeWriter<'a> {
    pub fn new(module: &'a Module, names: &mut GodotNames) -> Self {
        let mut structs = HashMap::new();
        for (handle, ty) in module.types.iter() {
            let TypeInner::Struct { members, .. } = &ty.inner else { continue };
            let mut member_names = GodotNames::default();
            let members = members.iter().map(|member| member_names.unique(member.name.as_deref().unwrap_or_default()));
            structs.insert(handle, (names.unique(ty.name.as_deref().unwrap_or_default()), members.collect()));
        }
        Self { module, structs, declarations: RefCell::default() }
    }

    /// The declarations of the structs in use, each after the structs that it holds.
    pub fn used_structs(&self) -> String {
        self.declarations.borrow().values().cloned().collect()
    }

    pub fn member(&self, owner: Handle<Type>, index: u32) -> &str {
        &self.structs[&owner].1[index as usize]
    }

    /// The handle of a type that is given as a reference into the module.
    pub fn find_struct(&self, inner: &TypeInner) -> Option<Handle<Type>> {
        self.module.types.iter().find(|(_, ty)| std::ptr::eq(&ty.inner, inner)).map(|(handle, _)| handle)
    }

    pub fn name(&self, ty: Handle<Type>) -> WriteResult {
        self.name_of_inner(&self.module.types[ty].inner)
    }

    /// A struct must be given as a reference into the module.
    pub fn name_of_inner(&self, inner: &TypeInner) -> WriteResult {
        Ok(match *inner {
            TypeInner::Scalar(scalar) => vector_name(scalar.kind, 1),
            TypeInner::Vector { size, scalar } => vector_name(scalar.kind, size as usize),
            TypeInner::Matrix { .. } => format!("mat{}", matrix_side(inner)),
            TypeInner::Array { base, size: ArraySize::Constant(count), .. } => match self.module.types[base].inner {
                TypeInner::Array { .. } => return unsupported("arrays of arrays"),
                _ => format!("{}[{count}]", self.name(base)?),
            },
            TypeInner::Struct { ref members, .. } => {
                let Some(handle) = self.find_struct(inner) else { return unsupported("such struct") };
                let (name, member_names) = &self.structs[&handle];
                let mut declaration = format!("struct {name} {{\n");
                for (member, name) in members.iter().zip(member_names) {
                    declaration += &format!("\t{} {name};\n", self.name(member.ty)?);
                }
                self.declarations.borrow_mut().insert(handle, declaration + "};\n\n");
                name.clone()
            }
            TypeInner::Image { dim, arrayed: false, class: FLOAT_TEXTURE } => match dim {
                ImageDimension::D2 => "sampler2D".to_owned(),
                ImageDimension::D3 => "sampler3D".to_owned(),
                _ => return unsupported("such texture"),
            },
            _ => return unsupported("such type"),
        })
    }

    pub fn compose(&self, ty: Handle<Type>, mut parts: Vec<String>) -> WriteResult {
        let inner = &self.module.types[ty].inner;
        if let TypeInner::Matrix { rows, .. } = *inner {
            let side = matrix_side(inner);
            parts = parts.into_iter().map(|column| padded(column, rows as usize, side)).collect();
            parts.resize(side, format!("vec{side}(0.0)"));
        }
        Ok(format!("{}({})", self.name(ty)?, parts.join(", ")))
    }

    pub fn zero(&self, ty: Handle<Type>) -> WriteResult {
        let parts = match self.module.types[ty].inner {
            TypeInner::Scalar(scalar) => return Ok(scalar_zero(scalar.kind).to_owned()),
            TypeInner::Vector { scalar, .. } | TypeInner::Matrix { scalar, .. } => {
                vec![scalar_zero(scalar.kind).to_owned()]
            }
            TypeInner::Array { base, size: ArraySize::Constant(count), .. } => {
                vec![self.zero(base)?; count.get() as usize]
            }
            TypeInner::Struct { ref members, .. } => {
                members.iter().map(|member| self.zero(member.ty)).collect::<WriteResult<_>>()?
            }
            _ => return unsupported("such type"),
        };
        Ok(format!("{}({})", self.name(ty)?, parts.join(", ")))
    }

    /// One of the module's global expressions.
    pub fn constant(&self, expression: Handle<Expression>) -> WriteResult {
        match self.module.global_expressions[expression] {
            Expression::Literal(value) => literal(value),
            Expression::ZeroValue(ty) => self.zero(ty),
            Expression::Constant(constant) => self.constant(self.module.constants[constant].init),
            Expression::Compose { ty, ref components } => {
                self.compose(ty, components.iter().map(|&part| self.constant(part)).collect::<WriteResult<_>>()?)
            }
            Expression::Splat { size, value } => {
                let Expression::Literal(value) = self.module.global_expressions[value] else {
                    return unsupported("such constant");
                };
                Ok(format!("{}({})", vector_name(value.scalar_kind(), size as usize), literal(value)?))
            }
            _ => unsupported("such constant"),
        }
    }
}

pub fn literal(value: Literal) -> WriteResult {
    let text = match value {
        Literal::F32(number) => format!("{number:?}"),
        Literal::U32(number) => format!("{number}u"),
        Literal::I32(i32::MIN) => "-2147483647 - 1".to_owned(),
        Literal::I32(number) => number.to_string(),
        Literal::Bool(value) => value.to_string(),
        _ => return unsupported("such number"),
    };
    Ok(if text.starts_with('-') { format!("({text})") } else { text })
}

/// A `width` of 1 gives the scalar's name.
pub fn vector_name(kind: ScalarKind, width: usize) -> String {
    let (scalar, prefix) = match kind {
        ScalarKind::Float | ScalarKind::AbstractFloat => ("float", ""),
        ScalarKind::Sint | ScalarKind::AbstractInt => ("int", "i"),
        ScalarKind::Uint => ("uint", "u"),
        ScalarKind::Bool => ("bool", "b"),
    };
    if width == 1 { scalar.to_owned() } else { format!("{prefix}vec{width}") }
}

/// `inner` must be a scalar or a vector.
pub fn kind_and_width(inner: &TypeInner) -> (ScalarKind, usize) {
    let width = if let TypeInner::Vector { size, .. } = *inner { size as usize } else { 1 };
    (inner.scalar_kind().unwrap_or(ScalarKind::Float), width)
}

/// The side of the smallest square matrix that holds `inner`, or 0 if `inner` is no matrix.
pub fn matrix_side(inner: &TypeInner) -> usize {
    if let TypeInner::Matrix { columns, rows, .. } = *inner { (columns as usize).max(rows as usize) } else { 0 }
}

pub fn padded(vector: String, width: usize, side: usize) -> String {
    if width == side { vector } else { format!("vec{side}({vector}{})", ", 0.0".repeat(side - width)) }
}

pub fn truncated(vector: String, side: usize, width: usize) -> String {
    if width == side { vector } else { format!("{vector}.{}", COMPONENTS[..width].concat()) }
}

fn scalar_zero(kind: ScalarKind) -> &'static str {
    match kind {
        ScalarKind::Float | ScalarKind::AbstractFloat => "0.0",
        ScalarKind::Sint | ScalarKind::AbstractInt => "0",
        ScalarKind::Uint => "0u",
        ScalarKind::Bool => "false",
    }
}
