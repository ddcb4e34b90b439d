//! A list with a branchless conditional push.
//!
//! What a slab does next is random, so a branch on it would often be mispredicted. Instead, slabs are
//! sorted into one queue for each kind of event, and each queue is processed in a loop without such branches.

#[derive(Default)]
pub struct Queue {
    slots: Vec<[i32; 2]>,
    length: usize,
}

impl Queue {
    pub fn items(&self) -> &[[i32; 2]] {
        &self.slots[..self.length]
    }

    pub fn clear(&mut self) {
        self.length = 0;
    }

    #[inline(always)]
    pub fn push_if(&mut self, condition: bool, item: [i32; 2]) {
        match self.slots.get_mut(self.length) {
            Some(slot) => *slot = item,
            None => self.grow(item),
        }
        self.length += usize::from(condition);
    }

    #[cold]
    fn grow(&mut self, item: [i32; 2]) {
        self.slots.resize(2 * self.length + 256, item);
    }
}
