//! Data on its way from the GPU. Asking for it does not wait; only reading it early does.

use std::sync::{Arc, OnceLock};
use std::time::Instant;

use half::f16;
use wgpu::BufferUsages;

use super::device::Gpu;
use super::recorder::Recorder;
use crate::diagnostic::Diagnostic;

pub struct Readback {
    gpu: Gpu,
    buffer: wgpu::Buffer,
    /// Set once the buffer is mapped, or has failed to be.
    finished_at: Arc<OnceLock<Instant>>,
}

/// A rectangle of a texture.
pub struct PendingTexels {
    readback: Readback,
    format: wgpu::TextureFormat,
    row_bytes: usize,
}

impl Readback {
    fn new(gpu: &Gpu, bytes: usize) -> Self {
        gpu.count_read(bytes);
        Self {
            gpu: gpu.clone(),
            buffer: gpu.buffer("read back", bytes, BufferUsages::MAP_READ),
            finished_at: Arc::default(),
        }
    }

    /// Asks for the first bytes of each buffer, one after another. The recorder must then be submitted.
    pub(super) fn of_buffers(gpu: &Gpu, recorder: &mut Recorder, parts: &[(&wgpu::Buffer, usize)]) -> Self {
        let readback = Self::new(gpu, parts.iter().map(|(_, bytes)| bytes).sum());
        let mut offset = 0;
        for &(buffer, bytes) in parts {
            recorder.encoder(gpu).copy_buffer_to_buffer(buffer, 0, &readback.buffer, offset, bytes as u64);
            offset += bytes as u64;
        }
        readback.request(recorder)
    }

    /// Waits for the data if it has not arrived.
    pub fn words(&self) -> Result<Vec<u32>, Diagnostic> {
        self.read(|bytes| bytes.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect())
    }

    /// Call it after recording the last copy into the buffer.
    fn request(self, recorder: &mut Recorder) -> Self {
        let finished_at = self.finished_at.clone();
        let on_mapped = move |_| _ = finished_at.set(Instant::now());
        recorder.encoder(&self.gpu).map_buffer_on_submit(&self.buffer, wgpu::MapMode::Read, .., on_mapped);
        self
    }

    /// Whether the data has arrived.
    pub fn is_ready(&self) -> bool {
        self.finished_at.get().is_some()
            || self.gpu.guarded(|| self.gpu.poll()).is_err()
            || self.finished_at().is_some()
    }

    /// When the GPU was first seen to have finished all work up to this.
    pub fn finished_at(&self) -> Option<Instant> {
        self.finished_at.get().copied()
    }

    fn read<T>(&self, parse: impl FnOnce(&[u8]) -> T) -> Result<T, Diagnostic> {
        self.gpu.guarded(|| {
            self.gpu.wait_until(|| self.finished_at().is_some())?;
            let failed = |error| Diagnostic::error(format!("cannot read back from the GPU: {error}"));
            Ok(parse(&self.buffer.get_mapped_range(..).map_err(failed)?))
        })
    }
}

impl PendingTexels {
    pub(super) fn request(
        gpu: &Gpu,
        recorder: &mut Recorder,
        texture: &wgpu::Texture,
        [x, y]: [u32; 2],
        size: [u32; 2],
    ) -> Self {
        let format = texture.format();
        let row_bytes = (size[0] * format.block_copy_size(None).unwrap_or(1)) as usize;
        let readback = Readback::new(gpu, padded(row_bytes) * size[1] as usize);
        let layout =
            wgpu::TexelCopyBufferLayout { bytes_per_row: Some(padded(row_bytes) as u32), ..Default::default() };
        let destination = wgpu::TexelCopyBufferInfo { buffer: &readback.buffer, layout };
        let source = wgpu::TexelCopyTextureInfo { origin: wgpu::Origin3d { x, y, z: 0 }, ..texture.as_image_copy() };
        let extent = wgpu::Extent3d { width: size[0], height: size[1], depth_or_array_layers: 1 };
        recorder.encoder(gpu).copy_texture_to_buffer(source, destination, extent);
        Self { readback: readback.request(recorder), format, row_bytes }
    }

    pub fn is_ready(&self) -> bool {
        self.readback.is_ready()
    }

    /// Appends the bytes of its texels, row by row.
    pub fn append_bytes(&self, channels: &mut Vec<u8>) -> Result<(), Diagnostic> {
        self.for_each_row(|row| channels.extend_from_slice(row))
    }

    /// Appends the channels of a texture of 16-bit or 32-bit floats, row by row.
    pub fn append_floats(&self, channels: &mut Vec<f32>) -> Result<(), Diagnostic> {
        self.for_each_row(|row| match self.format {
            wgpu::TextureFormat::Rgba16Float => {
                channels.extend(row.as_chunks().0.iter().map(|&bytes| f16::from_le_bytes(bytes).to_f32()));
            }
            _ => channels.extend(row.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes))),
        })
    }

    pub fn floats(&self) -> Result<Vec<f32>, Diagnostic> {
        let mut channels = Vec::new();
        self.append_floats(&mut channels)?;
        Ok(channels)
    }

    fn for_each_row(&self, mut take: impl FnMut(&[u8])) -> Result<(), Diagnostic> {
        self.readback.read(|bytes| {
            for row in bytes.chunks(padded(self.row_bytes)) {
                take(&row[..self.row_bytes]);
            }
        })
    }
}

fn padded(row_bytes: usize) -> usize {
    row_bytes.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT as usize)
}
