//! What the adapter itself takes, by timestamp queries: each preset's frame and a simulation's step. Also a save.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::{Duration, Instant};

use dunelab::internals::{
    Camera, Document, Evaluator, Gpu, Project, RenderSettings, device_descriptor, find_adapter, presets,
};
use wgpu::BufferUsages;

use crate::measure::Target::{AtMost, Unset};
use crate::measure::report;
use crate::reload;
use crate::state::{STEPS, Shot};

const SIZE: [u32; 2] = [2560, 1440];
const MAX_FRAMES: u32 = 60;
/// No further frame of a preset is begun after this, so that a software driver also ends within minutes.
const TIME_PER_PRESET: Duration = Duration::from_secs(2);

pub fn run() {
    let adapter = find_adapter().expect("an adapter");
    let info = adapter.get_info();
    println!("  {}: {}, {} {}", info.name, info.backend, info.driver, info.driver_info);
    if adapter.features().contains(wgpu::Features::TIMESTAMP_QUERY) {
        let timer = GpuTimer::new(&adapter);
        for (name, _) in presets() {
            let times = frames(&timer, name);
            let target = if name == "surf" { AtMost(8.0) } else { Unset };
            // Not every frame takes a step, so a median would leave the steps out.
            let (mean, basis) = (times.iter().sum::<f64>() / times.len() as f64, format!("mean of {}", times.len()));
            report(&format!("ms for a frame of {name} at 2560x1440"), mean, target, &basis);
        }
        let mut shot = Shot::of_cells(1024, timer.evaluator());
        report("ms for a step of 1024² cells", timer.time(|| _ = shot.advance()) / STEPS as f64, Unset, "");
    } else {
        println!("  It has no timestamp queries, so frames and steps are not timed.");
    }
    let [number, code] = reload::saves(SIZE);
    report("ms from a saved number to the frame of journey", number, Unset, "with reading it back");
    report("ms from saved code to that frame", code, Unset, "");
}

/// The milliseconds of each frame while a preset plays at one sample, and its camera moves.
fn frames(timer: &GpuTimer, preset: &str) -> Vec<f64> {
    let document = Document::open(Project::preset(preset).expect("the preset"));
    let (plan, mut evaluator) = (document.plan(), timer.evaluator());
    let step = plan.picture().expect("a valid graph");
    let terrain_set = evaluator.terrains.build_for(plan, [step], &());
    let seen = evaluator.scene_data(plan, step, &()).expect("a scene");
    let own = seen.scene.camera_over(&seen.ground);
    let mut draw = |frame: u32| {
        let time = frame as f32 / 60.0;
        let camera = Some(Camera { position: own.position + 0.1 * time * glam::Vec3::Y, ..own });
        let settings = RenderSettings { time, camera, samples: 1, ..RenderSettings::new(SIZE) };
        let mut evaluation = evaluator.on(&terrain_set, plan, &settings);
        let mut drawing = evaluation.picture(step).expect("a shader");
        drawing.picture().and_then(|_| drawing.renderer.player.finish()).expect("a picture");
    };
    // The first frame compiles, and warms the simulations up.
    timer.time(|| draw(0));
    let started = Instant::now();
    let numbers = (1..=MAX_FRAMES).take_while(|_| started.elapsed() < TIME_PER_PRESET);
    numbers.map(|frame| timer.time(|| draw(frame))).collect()
}

/// A device that writes a timestamp before and after each submission.
struct GpuTimer {
    gpu: Gpu,
    queue: wgpu::Queue,
    queries: wgpu::QuerySet,
    count: Arc<AtomicU32>,
}

impl GpuTimer {
    const CAPACITY: u32 = wgpu::QUERY_SET_MAX_QUERIES;

    fn new(adapter: &wgpu::Adapter) -> Self {
        let descriptor =
            wgpu::DeviceDescriptor { required_features: wgpu::Features::TIMESTAMP_QUERY, ..device_descriptor(adapter) };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor)).expect("a device");
        let ty = wgpu::QueryType::Timestamp;
        let queries = device.create_query_set(&wgpu::QuerySetDescriptor { label: None, ty, count: Self::CAPACITY });
        let mut gpu = Gpu::new(adapter, device.clone(), queue.clone(), || ());
        let count = Arc::new(AtomicU32::new(0));
        let (query_set, next) = (queries.clone(), count.clone());
        gpu.around_submissions = Some(Arc::new(move || {
            let timestamp_writes = Some(wgpu::ComputePassTimestampWrites {
                query_set: &query_set,
                beginning_of_pass_write_index: None,
                end_of_pass_write_index: Some(next.fetch_add(1, Ordering::Relaxed)),
            });
            let mut encoder = device.create_command_encoder(&Default::default());
            encoder.begin_compute_pass(&wgpu::ComputePassDescriptor { label: None, timestamp_writes });
            encoder.finish()
        }));
        Self { gpu, queue, queries, count }
    }

    /// An evaluator whose pictures stay on the GPU, as in the window.
    fn evaluator(&self) -> Evaluator {
        Evaluator::sharing(Arc::default(), Some(self.gpu.clone()))
    }

    /// The milliseconds for which the GPU runs what `work` submits.
    fn time(&self, work: impl FnOnce()) -> f64 {
        self.count.store(0, Ordering::Relaxed);
        work();
        let count = self.count.load(Ordering::Relaxed);
        let bytes = (count * wgpu::QUERY_SIZE) as usize;
        let resolved = self.gpu.buffer("timestamps", bytes, BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC);
        let readable = self.gpu.buffer("timestamps", bytes, BufferUsages::MAP_READ);
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        encoder.resolve_query_set(&self.queries, 0..count, &resolved, 0);
        encoder.copy_buffer_to_buffer(&resolved, 0, &readable, 0, None);
        self.queue.submit([encoder.finish()]);
        readable.map_async(wgpu::MapMode::Read, .., |mapped| mapped.expect("the timestamps"));
        self.gpu.finish().expect("a working device");
        let stamps: Vec<[u64; 2]> =
            bytemuck::pod_collect_to_vec(&readable.get_mapped_range(..).expect("the timestamps"));
        let ticks: u64 = stamps.iter().map(|[start, end]| end.saturating_sub(*start)).sum();
        ticks as f64 * f64::from(self.queue.get_timestamp_period()) / 1e6
    }
}
