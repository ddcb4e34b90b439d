//! A GPU device. Its errors become diagnostics, and what crosses the bus is counted.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use super::adapter::{device_descriptor, find_adapter};
use crate::diagnostic::{Diagnostic, catch_panic, on_one_line};
use crate::wgsl::without_debug_text;

#[derive(Clone)]
pub struct Gpu {
    pub device: wgpu::Device,
    queue: wgpu::Queue,
    pub adapter_name: String,
    pub is_software: bool,
    /// Whether a window draws with the same device, and can show its textures.
    pub is_shared: bool,
    /// Gives the commands that run before and after those of each submission, such as a timestamp query.
    pub around_submissions: Option<Arc<dyn Fn() -> wgpu::CommandBuffer + Send + Sync>>,
    /// Set once wgpu has reported the device lost.
    lost: Arc<OnceLock<Diagnostic>>,
    /// The first panic or error that left the state of the device's resources unknown.
    failure: Arc<OnceLock<Diagnostic>>,
    submitting: Arc<Mutex<()>>,
    /// The bytes that have been uploaded, and those that have been read back.
    traffic: Arc<[AtomicUsize; 2]>,
}

impl Gpu {
    /// Two losses further apart than this do not count as a series. Windows halts after six resets in this time.
    pub const STABLE_AFTER: Duration = Duration::from_secs(60);

    pub fn open() -> Result<Self, Diagnostic> {
        let adapter = find_adapter()?;
        let (device, queue) = pollster::block_on(adapter.request_device(&device_descriptor(&adapter)))
            .map_err(|error| Diagnostic::error(format!("cannot open {}: {error}", adapter.get_info().name)))?;
        Ok(Self::new(&adapter, device, queue, || ()))
    }

    /// Takes over the handling of a device's errors. `on_lost` is called on whichever thread notices a loss.
    pub fn new(
        adapter: &wgpu::Adapter,
        device: wgpu::Device,
        queue: wgpu::Queue,
        on_lost: impl Fn() + Send + 'static,
    ) -> Self {
        let lost = Arc::new(OnceLock::new());
        let on_loss = lost.clone();
        device.set_device_lost_callback(move |_, cause| {
            _ = on_loss.set(device_lost(&cause));
            on_lost();
        });
        // By default wgpu panics on an error outside any scope. Here it is reported, and the device is replaced.
        let failure = Arc::new(OnceLock::new());
        let on_error = failure.clone();
        device.on_uncaptured_error(Arc::new(move |error| _ = on_error.set(gpu_error(&error))));

        let info = adapter.get_info();
        let is_software = info.device_type == wgpu::DeviceType::Cpu;
        Self {
            device,
            queue,
            adapter_name: info.name,
            is_software,
            is_shared: false,
            around_submissions: None,
            lost,
            failure,
            submitting: Arc::default(),
            traffic: Arc::default(),
        }
    }

    /// A window's device, for one renderer. No failure of the window or of another renderer counts as its own.
    pub fn shared(&self) -> Self {
        Self { is_shared: true, failure: Arc::default(), traffic: Arc::default(), ..self.clone() }
    }

    /// No renderer submits while this is held. wgpu refuses to resize a window's surface if another thread does.
    pub fn hold_submissions(&self) -> MutexGuard<'_, ()> {
        self.submitting.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Marks all that was made on this device as unusable.
    pub fn fail(&self, cause: &Diagnostic) {
        _ = self.failure.set(cause.clone());
    }

    pub fn is_lost(&self) -> bool {
        self.lost.get().is_some()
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
            self.fail(&bug);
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

    /// As [`Self::guarded`], for work that records commands. After an error from wgpu, what the GPU holds is unknown.
    pub fn recording<T>(&self, work: impl FnOnce() -> Result<T, Diagnostic>) -> Result<T, Diagnostic> {
        self.guarded(|| Ok(work())).inspect_err(|problem| self.fail(problem)).flatten()
    }

    pub fn buffer(&self, label: &str, bytes: usize, usage: wgpu::BufferUsages) -> wgpu::Buffer {
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some(label),
            size: bytes as u64,
            usage: usage | wgpu::BufferUsages::COPY_DST,
            mapped_at_creation: false,
        })
    }

    pub fn write_buffer(&self, buffer: &wgpu::Buffer, contents: &[u8]) {
        self.traffic[0].fetch_add(contents.len(), Ordering::Relaxed);
        self.queue.write_buffer(buffer, 0, contents);
    }

    pub fn write_texture(
        &self,
        destination: wgpu::TexelCopyTextureInfo,
        texels: &[u8],
        layout: wgpu::TexelCopyBufferLayout,
        size: wgpu::Extent3d,
    ) {
        self.traffic[0].fetch_add(texels.len(), Ordering::Relaxed);
        self.queue.write_texture(destination, texels, layout, size);
    }

    pub fn count_read(&self, bytes: usize) {
        self.traffic[1].fetch_add(bytes, Ordering::Relaxed);
    }

    /// The bytes that have been uploaded, and those that have been read back.
    pub fn traffic(&self) -> [usize; 2] {
        self.traffic.each_ref().map(|bytes| bytes.load(Ordering::Relaxed))
    }

    pub fn submit(&self, commands: Option<wgpu::CommandBuffer>) {
        let _held = self.hold_submissions();
        let around = || self.around_submissions.as_ref().map(|commands| commands());
        self.queue.submit([around(), commands, around()].into_iter().flatten());
    }

    /// Runs the callbacks of the work that is done, and does not wait for the rest.
    pub fn poll(&self) -> Result<(), Diagnostic> {
        let polled = self.device.poll(wgpu::PollType::Poll);
        polled.map_err(|error| Diagnostic::error(format!("the GPU stopped responding: {error}")))?;
        self.fatal_error().cloned().map_or(Ok(()), Err)
    }

    /// Polls until `is_done`. wgpu's own wait holds a lock that a window needs in order to present.
    pub fn wait_until(&self, is_done: impl Fn() -> bool) -> Result<(), Diagnostic> {
        let started = Instant::now();
        self.poll()?;
        while !is_done() {
            std::thread::sleep((started.elapsed() / 64).clamp(Duration::from_micros(50), Duration::from_millis(2)));
            self.poll()?;
        }
        Ok(())
    }

    /// Waits until all submitted work is done.
    pub fn finish(&self) -> Result<(), Diagnostic> {
        let done = Arc::new(OnceLock::new());
        let on_done = done.clone();
        self.queue.on_submitted_work_done(move || _ = on_done.set(()));
        self.wait_until(|| done.get().is_some())
    }

    /// Simulates a reset of the GPU.
    pub fn lose(&self) {
        self.device.destroy();
        _ = self.device.poll(wgpu::PollType::wait_indefinitely());
    }
}

fn device_lost(cause: &str) -> Diagnostic {
    let message = format!("the graphics driver lost the device, perhaps because of a shader: {cause}");
    Diagnostic::error(on_one_line(&message))
}

fn gpu_error(error: &wgpu::Error) -> Diagnostic {
    let causes = std::iter::successors(Some(error as &dyn std::error::Error), |error| error.source());
    Diagnostic::error(format!(
        "GPU error: {}",
        without_debug_text(&causes.last().map(ToString::to_string).unwrap_or_default())
    ))
}

#[cfg(test)]
mod tests {
    use wgpu::BufferUsages;

    use super::*;

    const INVALID_USAGE: BufferUsages = BufferUsages::MAP_READ.union(BufferUsages::UNIFORM);

    fn upload_error(gpu: &Gpu, usage: BufferUsages) -> Option<String> {
        gpu.guarded(|| Ok(gpu.buffer("test", 4, usage))).err().map(|problem| problem.message)
    }

    #[test]
    fn a_validation_error_and_a_lost_device_become_messages() {
        let gpu = Gpu::open().unwrap();
        assert!(upload_error(&gpu, INVALID_USAGE).unwrap().starts_with("GPU error"));
        assert_eq!(upload_error(&gpu, BufferUsages::UNIFORM), None);
        gpu.lose();
        assert!(upload_error(&gpu, BufferUsages::UNIFORM).unwrap().contains("driver lost the device"));
        assert!(gpu.fatal_error().is_some());
    }

    #[test]
    fn an_uncaptured_error_is_not_blamed_on_the_driver() {
        let gpu = Gpu::open().unwrap();
        gpu.buffer("test", 4, INVALID_USAGE);
        assert!(upload_error(&gpu, BufferUsages::UNIFORM).unwrap().starts_with("GPU error"));
    }

    #[test]
    fn a_panic_is_reported_as_a_bug_unless_the_device_is_lost() {
        let gpu = Gpu::open().unwrap();
        let panic_message = || gpu.guarded::<()>(|| panic!("index 7")).unwrap_err().message;
        assert_eq!(panic_message(), "drawing failed because of a bug in dunelab: index 7");
        gpu.lose();
        assert!(panic_message().contains("driver lost the device"));
    }
}
