//! The textures that hold the shadows of models.

use std::cell::RefCell;
use std::collections::HashMap;

use super::device::Gpu;
use super::texture::Texture;
use crate::compile::passes::Target;

/// Pictures of all sizes share them. Each is made when it is first used, and has a hash of what it holds.
#[derive(Default)]
pub struct ShadowMaps(RefCell<HashMap<Target, (Texture, u64)>>);

impl ShadowMaps {
    /// `None` for a target whose size follows the picture's.
    pub fn texture(&self, gpu: &Gpu, target: Target) -> Option<Texture> {
        let size = target.fixed_size()?;
        Some(
            self.0
                .borrow_mut()
                .entry(target)
                .or_insert_with(|| (Texture::new(gpu, size, target.format()), 0))
                .0
                .clone(),
        )
    }

    pub fn holds(&self, target: Target, key: u64) -> bool {
        self.0.borrow().get(&target).is_some_and(|(_, held)| *held == key)
    }

    pub fn mark(&self, target: Target, key: u64) {
        self.0.borrow_mut().entry(target).and_modify(|(_, held)| *held = key);
    }
}
