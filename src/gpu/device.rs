//! Opens a GPU, and turns its errors into diagnostics.

use std::sync::{Arc, OnceLock};

use super::panic::{catch_panic, on_one_line};
use crate::diagnostic::Diagnostic;

pub const NO_ADAPTER: &str = "no graphics adapter was found. Install your GPU's Vulkan driver or, without a GPU, \
    a software one: `sudo apt-get install mesa-vulkan-drivers libvulkan1` on Debian and Ubuntu";

pub struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub adapter_name: String,
    /// How many `vec4`s [`UniformsAsVaryings`](super::varyings::UniformsAsVaryings) may pass. 0 on a hardware GPU.
    pub varying_capacity: usize,
    /// Set once wgpu has reported the device lost.
    lost: Arc<OnceLock<Diagnostic>>,
    /// The first panic or uncaptured error. After either, the state of the device's resources is unknown.
    failure: Arc<OnceLock<Diagnostic>>,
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

        let lost = Arc::new(OnceLock::new());
        let on_loss = lost.clone();
        device.set_device_lost_callback(move |_, cause| _ = on_loss.set(device_lost(&cause)));
        // By default wgpu panics on an error outside any scope. Here it is reported, and the device is replaced.
        let failure = Arc::new(OnceLock::new());
        let on_error = failure.clone();
        device.on_uncaptured_error(Arc::new(move |error| _ = on_error.set(gpu_error(&error))));
        Ok(Self { device, queue, adapter_name, varying_capacity, lost, failure })
    }

    /// Why this device must be replaced, if it must.
    pub fn fatal_error(&self) -> Option<&Diagnostic> {
        // Parts of wgpu panic on a lost device, and then the loss is the cause.
        self.lost.get().or(self.failure.get())
    }

    /// Runs `work`. Fails if it panics, if wgpu reports an error in it, or if the device is lost.
    pub fn guarded<T>(&self, work: impl FnOnce() -> Result<T, Diagnostic>) -> Result<T, Diagnostic> {
        let filters = [wgpu::ErrorFilter::Validation, wgpu::ErrorFilter::Internal, wgpu::ErrorFilter::OutOfMemory];
        let scopes = filters.map(|filter| self.device.push_error_scope(filter));
        let result = catch_panic("drawing", work).unwrap_or_else(|bug| {
            _ = self.failure.set(bug.clone());
            Err(bug)
        });
        let errors: Vec<_> = scopes.into_iter().rev().filter_map(|scope| pollster::block_on(scope.pop())).collect();
        if let Some(fatal) = self.fatal_error() {
            return Err(fatal.clone());
        }
        match errors.first() {
            Some(error) => Err(gpu_error(error)),
            None => result,
        }
    }

    /// A buffer that holds `contents`. wgpu's `create_buffer_init` would panic if the device is lost.
    pub fn buffer(&self, contents: &[u8], usage: wgpu::BufferUsages) -> wgpu::Buffer {
        let buffer = self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: contents.len() as u64,
            usage: usage | wgpu::BufferUsages::COPY_DST,
            mapped_at_creation: false,
        });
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
        let status = self.device.poll(wgpu::PollType::wait_indefinitely());
        status.map(drop).map_err(|error| Diagnostic::error(format!("the GPU stopped responding: {error}")))
    }
}

fn device_lost(cause: &str) -> Diagnostic {
    let message = format!("the graphics driver lost the device, perhaps because of a shader: {cause}");
    Diagnostic::error(on_one_line(&message))
}

fn gpu_error(error: &wgpu::Error) -> Diagnostic {
    Diagnostic::error(on_one_line(&format!("GPU error: {error}")))
}

#[cfg(test)]
mod tests {
    use wgpu::BufferUsages;

    use super::*;

    const INVALID_USAGE: BufferUsages = BufferUsages::MAP_READ.union(BufferUsages::UNIFORM);

    fn upload_error(gpu: &Gpu, usage: BufferUsages) -> Option<String> {
        gpu.guarded(|| Ok(gpu.buffer(&[0; 4], usage))).err().map(|problem| problem.message)
    }

    #[test]
    fn a_validation_error_and_a_lost_device_become_messages() {
        let gpu = Gpu::open().unwrap();
        assert!(upload_error(&gpu, INVALID_USAGE).unwrap().starts_with("GPU error"));
        assert_eq!(upload_error(&gpu, BufferUsages::UNIFORM), None);
        gpu.device.destroy();
        _ = gpu.finish();
        assert!(upload_error(&gpu, BufferUsages::UNIFORM).unwrap().contains("driver lost the device"));
        assert!(gpu.fatal_error().is_some());
    }

    #[test]
    fn an_uncaptured_error_is_not_blamed_on_the_driver() {
        let gpu = Gpu::open().unwrap();
        gpu.buffer(&[0; 4], INVALID_USAGE);
        assert!(upload_error(&gpu, BufferUsages::UNIFORM).unwrap().starts_with("GPU error"));
    }

    #[test]
    fn a_panic_is_reported_as_a_bug_unless_the_device_is_lost() {
        let gpu = Gpu::open().unwrap();
        let panic_message = || gpu.guarded::<()>(|| panic!("index 7")).unwrap_err().message;
        assert_eq!(panic_message(), "drawing failed because of a bug in dunelab: index 7");
        gpu.device.destroy();
        _ = gpu.finish();
        assert!(panic_message().contains("driver lost the device"));
    }
}
