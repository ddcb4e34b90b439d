//! Opens a GPU, and turns its errors into diagnostics.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use wgpu::util::DeviceExt;

use crate::diagnostic::Diagnostic;

pub const NO_ADAPTER: &str = "no graphics adapter was found. Install your GPU's Vulkan driver or, without a GPU, \
    a software one: `sudo apt-get install mesa-vulkan-drivers libvulkan1` on Debian and Ubuntu";

pub struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub adapter_name: String,
    lost: Arc<AtomicBool>,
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
        let descriptor = wgpu::DeviceDescriptor {
            required_limits: adapter.limits(),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))
            .map_err(|error| Diagnostic::error(format!("cannot open {adapter_name}: {error}")))?;

        // By default wgpu panics over an error outside any scope. Starting afresh is kinder.
        let lost = Arc::new(AtomicBool::new(false));
        let (on_loss, on_error) = (lost.clone(), lost.clone());
        device.set_device_lost_callback(move |_, _| on_loss.store(true, Ordering::Relaxed));
        device.on_uncaptured_error(Arc::new(move |_| on_error.store(true, Ordering::Relaxed)));
        Ok(Self { device, queue, adapter_name, lost })
    }

    pub fn is_lost(&self) -> bool {
        self.lost.load(Ordering::Relaxed)
    }

    /// Does `work`, and fails if the GPU objected to any of it.
    pub fn guarded<T>(&self, work: impl FnOnce() -> Result<T, Diagnostic>) -> Result<T, Diagnostic> {
        let filters = [wgpu::ErrorFilter::Validation, wgpu::ErrorFilter::Internal, wgpu::ErrorFilter::OutOfMemory];
        let scopes = filters.map(|filter| self.device.push_error_scope(filter));
        let outcome = work();
        let objections: Vec<_> = scopes.into_iter().rev().filter_map(|scope| pollster::block_on(scope.pop())).collect();
        match objections.first() {
            Some(error) => {
                let words: Vec<String> = error.to_string().split_whitespace().map(str::to_owned).collect();
                Err(Diagnostic::error(format!("the GPU refused: {}", words.join(" "))))
            }
            None => outcome,
        }
    }

    pub fn buffer(&self, contents: &[u8], usage: wgpu::BufferUsages) -> wgpu::Buffer {
        self.device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: None, contents, usage })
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
