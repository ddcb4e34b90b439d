//! A list that takes or leaves an item without a branch.
//!
//! What a slab does next is decided by dice, which no CPU can predict. So slabs are sorted into one
//! queue for each act, and each queue is worked through in a loop that never has to guess.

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
    pub fn push_if(&mut self, is_wanted: bool, item: [i32; 2]) {
        match self.slots.get_mut(self.length) {
            Some(slot) => *slot = item,
            None => self.grow(item),
        }
        self.length += usize::from(is_wanted);
    }

    #[cold]
    fn grow(&mut self, item: [i32; 2]) {
        self.slots.resize(2 * self.length + 256, item);
    }
}
