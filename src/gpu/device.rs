//! Opens a GPU, and turns its errors into diagnostics.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, OnceLock};

use crate::diagnostic::Diagnostic;

pub const NO_ADAPTER: &str = "no graphics adapter was found. Install your GPU's Vulkan driver or, without a GPU, \
    a software one: `sudo apt-get install mesa-vulkan-drivers libvulkan1` on Debian and Ubuntu";

pub struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub adapter_name: String,
    /// How many `vec4`s a [`UniformsAsVaryings`](super::carrier::Carrier) may hold. A real GPU needs none.
    pub varying_capacity: usize,
    /// Why the device can no longer be used.
    lost: Arc<OnceLock<String>>,
}

impl Gpu {
    pub fn open() -> Result<Self, Diagnostic> {
        let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
        // naga has already validated every shader; the driver's debug layers would only slow things.
        descriptor.flags = wgpu::InstanceFlags::empty();
        let instance = wgpu::Instance::new(descriptor.with_env());
        let power_preference = wgpu::PowerPreference::from_env().unwrap_or(wgpu::PowerPreference::HighPerformance);
        let options = wgpu::RequestAdapterOptions { power_preference, ..Default::default() };
        let adapter =
            pollster::block_on(instance.request_adapter(&options)).map_err(|_| Diagnostic::error(NO_ADAPTER))?;
        let adapter_name = adapter.get_info().name;
        let limits = adapter.limits();
        let capacity = limits.max_vertex_attributes.min(limits.max_inter_stage_shader_variables - 2) as usize;
        let varying_capacity = if adapter.get_info().device_type == wgpu::DeviceType::Cpu { capacity } else { 0 };
        let descriptor = wgpu::DeviceDescriptor {
            required_limits: limits,
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))
            .map_err(|error| Diagnostic::error(format!("cannot open {adapter_name}: {error}")))?;

        // By default wgpu panics over an error outside any scope. Starting afresh is kinder.
        let lost = Arc::new(OnceLock::new());
        let on_loss = lost.clone();
        let on_error = lost.clone();
        device.set_device_lost_callback(move |_, cause| _ = on_loss.set(cause));
        device.on_uncaptured_error(Arc::new(move |error| _ = on_error.set(error.to_string())));
        Ok(Self { device, queue, adapter_name, varying_capacity, lost })
    }

    pub fn is_lost(&self) -> bool {
        self.lost.get().is_some()
    }

    /// Does `work`, and fails if the GPU objected to any of it.
    pub fn guarded<T>(&self, work: impl FnOnce() -> Result<T, Diagnostic>) -> Result<T, Diagnostic> {
        let filters = [wgpu::ErrorFilter::Validation, wgpu::ErrorFilter::Internal, wgpu::ErrorFilter::OutOfMemory];
        let scopes = filters.map(|filter| self.device.push_error_scope(filter));
        // Parts of wgpu panic over a lost device, whose cause is reported below.
        let outcome = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
            _ = self.lost.set("wgpu failed".to_owned());
            Err(Diagnostic::error("wgpu failed"))
        });
        let objections: Vec<_> = scopes.into_iter().rev().filter_map(|scope| pollster::block_on(scope.pop())).collect();
        let lost = self.lost.get().map(|cause| format!("the graphics driver gave up, perhaps over a shader: {cause}"));
        match lost.or(objections.first().map(|error| format!("the GPU refused: {error}"))) {
            Some(words) => Err(Diagnostic::error(words.split_whitespace().collect::<Vec<_>>().join(" "))),
            None => outcome,
        }
    }

    /// wgpu's own `create_buffer_init` panics if the device is lost.
    pub fn buffer(&self, contents: &[u8], usage: wgpu::BufferUsages) -> wgpu::Buffer {
        let size = contents.len() as u64;
        let usage = usage | wgpu::BufferUsages::COPY_DST;
        let descriptor = wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false };
        let buffer = self.device.create_buffer(&descriptor);
        self.queue.write_buffer(&buffer, 0, contents);
        buffer
    }

    /// Records commands and submits them.
    pub fn submit(&self, record: impl FnOnce(&mut wgpu::CommandEncoder)) {
        let mut encoder = self.device.create_command_encoder(&Default::default());
        record(&mut encoder);
        self.queue.submit([encoder.finish()]);
    }

    /// Waits until all submitted work is done.
    pub fn finish(&self) -> Result<(), Diagnostic> {
        let outcome = self.device.poll(wgpu::PollType::wait_indefinitely());
        outcome.map(drop).map_err(|error| Diagnostic::error(format!("the GPU stopped answering: {error}")))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_refusal_and_a_lost_device_become_messages() {
        let gpu = Gpu::open().unwrap();
        let upload = |usage| gpu.guarded(|| Ok(gpu.buffer(&[0; 4], usage))).err().map(|problem| problem.message);
        assert!(upload(wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::UNIFORM).unwrap().contains("refused"));
        assert_eq!(upload(wgpu::BufferUsages::UNIFORM), None);
        gpu.device.destroy();
        _ = gpu.finish();
        assert!(upload(wgpu::BufferUsages::UNIFORM).unwrap().contains("gave up") && gpu.is_lost());
    }
}
