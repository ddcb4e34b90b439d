//! Compiles programs for one driver, each only once, and gives them the values of a plan.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::generate::PLAIN;
use super::{Program, ProgramKind};
use crate::assets::Asset;
use crate::cache::{Cache, hash_of};
use crate::compile::Plan;
use crate::compile::emit::Binding;
use crate::diagnostic::Diagnostic;
use crate::library::Stage;
use crate::wgsl::transforms::{LoopCounting, Transforms, VaryingLimits};

/// Enough for every pass and post node of a large graph, and for undoing the latest edits.
const CACHE_BUDGET: usize = 80;
/// A program with surface nodes is this many times as large as another, roughly.
const SURFACE_WEIGHT: usize = 5;
/// With more numbers than this as uniforms, a software driver would compile for minutes. They become
/// constants, so each value edit compiles, but in about a second.
const MAX_SOFTWARE_UNIFORMS: usize = 400;

/// What will run the programs.
#[derive(Clone, Copy, Debug)]
pub enum Driver {
    /// The web page, whose sliders can change any value.
    Browser,
    Hardware {
        max_textures: usize,
    },
    /// `max_varyings` is how many `vec4`s can be passed from stage to stage.
    Software {
        max_textures: usize,
        max_varyings: usize,
    },
}

/// A program with the values of one plan.
pub struct BoundProgram {
    pub program: Arc<Program>,
    /// The content of the buffer of values, and of the table. Each has its hash.
    pub values: (u64, Vec<u8>),
    pub table: Option<(u64, Arc<Asset>)>,
    /// Whether a small draw has shown that its loops end.
    pub is_tested: AtomicBool,
}

pub struct Programs {
    pub driver: Driver,
    compiled: Cache<Arc<Program>>,
    /// For the current plan, by their kind and by whether a draft was asked for.
    bound: HashMap<(ProgramKind, bool), Arc<BoundProgram>>,
}

impl Programs {
    pub fn new(driver: Driver) -> Self {
        Self { driver, compiled: Cache::new(CACHE_BUDGET), bound: HashMap::new() }
    }

    /// Call it before asking for the programs of another plan.
    pub fn forget_plan(&mut self) {
        self.bound.clear();
    }

    pub fn get(&mut self, plan: &Plan, kind: ProgramKind, allows_draft: bool) -> Result<Arc<BoundProgram>, Diagnostic> {
        if let Some(bound) = self.bound.get(&(kind, allows_draft)) {
            return Ok(bound.clone());
        }
        let program = self.compile(plan, kind, allows_draft)?;
        let values = program.values.pack(plan, &program.constants);
        let table = program.values.table.pack(plan).map(|table| (hash_of(table.levels()), Arc::new(table)));
        let bound =
            BoundProgram { program, values: (hash_of(&values), values), table, is_tested: AtomicBool::new(false) };
        Ok(self.bound.entry((kind, allows_draft)).or_insert(Arc::new(bound)).clone())
    }

    pub fn compile(&mut self, plan: &Plan, kind: ProgramKind, allows_draft: bool) -> Result<Arc<Program>, Diagnostic> {
        let binding = match self.driver {
            Driver::Browser => Binding::Uniforms,
            Driver::Software { .. } if kind.number_count(plan) > MAX_SOFTWARE_UNIFORMS => Binding::AnimatedAsUniforms,
            Driver::Software { .. } | Driver::Hardware { .. } => Binding::ChoicesAsConstants,
        };
        let edited = plan.library.edited_files();
        let draft_files = if allows_draft && kind.uses_any(plan, edited) { edited } else { &[] };
        let key = hash_of((kind.key(plan), kind.hash_of_constants(plan, binding), draft_files));
        if let Some(program) = self.compiled.get(key) {
            return Ok(program.clone());
        }
        let has_surface_nodes = [kind.steps(plan), kind.last_steps(plan)]
            .concat()
            .iter()
            .any(|&step| plan[step].node_type.stage == Stage::Surface);
        // A scene's lift runs in the mesh's vertex shader. The geometry pass runs it again, and can report.
        let counting = if matches!(kind, ProgramKind::Mesh(_)) { LoopCounting::Silent } else { LoopCounting::Reported };
        let transforms = match self.driver {
            Driver::Browser => PLAIN,
            Driver::Hardware { .. } => Transforms { draft_files, loop_counting: Some(counting), ..PLAIN },
            Driver::Software { max_varyings, .. } => {
                // For surface nodes, the time to compile counts for more than the time to run.
                let limits =
                    VaryingLimits { min_words: if has_surface_nodes { 8 } else { 24 }, max_vectors: max_varyings };
                Transforms { draft_files, loop_counting: Some(counting), varyings: Some(limits), ..PLAIN }
            }
        };
        let program = Arc::new(kind.compile_with(plan, binding, transforms)?);
        Ok(self.compiled.insert(key, program, if has_surface_nodes { SURFACE_WEIGHT } else { 1 }).clone())
    }
}
