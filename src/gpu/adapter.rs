//! Chooses a graphics adapter, and says what is asked of its device.

use wgpu::{Backends, DownlevelFlags};

use crate::diagnostic::Diagnostic;

/// The best adapter of Vulkan, Metal or Direct3D 12, or else of OpenGL. `WGPU_BACKEND` overrides that.
pub fn find_adapter() -> Result<wgpu::Adapter, Diagnostic> {
    let power_preference = wgpu::PowerPreference::from_env().unwrap_or(wgpu::PowerPreference::HighPerformance);
    let options = wgpu::RequestAdapterOptions { power_preference, ..Default::default() };
    let request = |backends| {
        let instance = wgpu::Instance::new(instance_descriptor(backends));
        pollster::block_on(instance.request_adapter(&options)).ok()
    };
    let adapter = request(Backends::PRIMARY).or_else(|| request(Backends::GL)).ok_or_else(no_adapter)?;
    let needed = DownlevelFlags::COMPUTE_SHADERS | DownlevelFlags::INDIRECT_EXECUTION;
    if !adapter.get_downlevel_capabilities().flags.contains(needed) {
        let name = adapter.get_info().name;
        let message = format!("{name} has no compute shaders; dunelab needs Vulkan, OpenGL 4.3 or OpenGL ES 3.1");
        return Err(Diagnostic::error(message));
    }
    let usages = adapter.get_texture_format_features(wgpu::TextureFormat::Rgba32Float).allowed_usages;
    if !usages.contains(wgpu::TextureUsages::RENDER_ATTACHMENT) {
        let name = adapter.get_info().name;
        let advice = "install a Vulkan driver or, with Mesa, set MESA_EXTENSION_OVERRIDE=+GL_ARB_color_buffer_float";
        return Err(Diagnostic::error(format!("{name} cannot draw into float textures; {advice}")));
    }
    Ok(adapter)
}

/// The backend of the adapter that [`find_adapter`] finds, so that a window can use the same.
pub fn usable_backends() -> Result<Backends, Diagnostic> {
    Ok(find_adapter()?.get_info().backend.into())
}

pub fn instance_descriptor(backends: Backends) -> wgpu::InstanceDescriptor {
    // naga has already validated every shader; the driver's debug layers would only slow things.
    let flags = wgpu::InstanceFlags::empty();
    wgpu::InstanceDescriptor { backends, flags, ..wgpu::InstanceDescriptor::new_without_display_handle() }.with_env()
}

pub fn device_descriptor(adapter: &wgpu::Adapter) -> wgpu::DeviceDescriptor<'static> {
    wgpu::DeviceDescriptor {
        required_limits: adapter.limits(),
        memory_hints: wgpu::MemoryHints::MemoryUsage,
        ..Default::default()
    }
}

/// Whether the renderer can use the window's device without stalling the window.
///
/// A software driver compiles at the first draw, on the queue that the window needs too. OpenGL has one context,
/// which a thread holds for as long as it compiles.
pub fn suits_sharing(adapter: &wgpu::Adapter) -> bool {
    let info = adapter.get_info();
    info.device_type != wgpu::DeviceType::Cpu && info.backend != wgpu::Backend::Gl
}

fn no_adapter() -> Diagnostic {
    let message = "no graphics adapter was found. Install your GPU's driver or, without a GPU, Mesa's software one";
    Diagnostic::error(with_apt_advice(message, "mesa-vulkan-drivers libvulkan1"))
}

/// Adds the command that installs `packages`, on a system that has apt.
pub fn with_apt_advice(message: &str, packages: &str) -> String {
    let path = std::env::var_os("PATH").unwrap_or_default();
    if std::env::split_paths(&path).any(|folder| folder.join("apt-get").is_file()) {
        format!("{message}: `sudo apt-get install {packages}`")
    } else {
        message.to_owned()
    }
}

/// How many textures one shader can read, with the adapter that would draw.
pub fn max_textures() -> Option<usize> {
    Some(find_adapter().ok()?.limits().max_sampled_textures_per_shader_stage as usize)
}
