//! Loads an FBX with `ufbx`, in metres and with Y up, and converts its numbers.

use glam::{DMat4, DVec3};

use crate::source::FileStamp;

/// A file may take this many times its size in memory, since its lists are compressed.
const MAX_EXPANSION: usize = 200;

pub fn load(file: &FileStamp, has_content: bool) -> Result<ufbx::SceneRoot, String> {
    let bytes = file.read()?;
    let options = ufbx::LoadOpts {
        temp_allocator: allocator(bytes.len()),
        result_allocator: allocator(bytes.len()),
        file_format: ufbx::FileFormat::Fbx,
        ignore_all_content: !has_content,
        target_axes: ufbx::CoordinateAxes::right_handed_y_up(),
        target_unit_meters: 1.0,
        // Each node then takes all of its parent's transform.
        inherit_mode_handling: ufbx::InheritModeHandling::HelperNodes,
        use_blender_pbr_material: true,
        node_depth_limit: 1000,
        ..Default::default()
    };
    ufbx::load_memory(&bytes, options).map_err(|error| match error.type_ {
        ufbx::ErrorType::TruncatedFile | ufbx::ErrorType::EmptyFile => {
            format!("it is cut off after {} bytes; copy or export it again", bytes.len())
        }
        ufbx::ErrorType::MemoryLimit | ufbx::ErrorType::OutOfMemory => {
            "it needs more memory than a model may take; decimate it, or export it again".to_owned()
        }
        _ => format!("it is damaged, or is no FBX file ({}); export it again", error.description),
    })
}

pub fn allocator(file_size: usize) -> ufbx::AllocatorOpts {
    ufbx::AllocatorOpts {
        memory_limit: file_size.saturating_mul(MAX_EXPANSION).clamp(64 << 20, 3 << 30),
        ..Default::default()
    }
}

pub fn vector(ufbx::Vec3 { x, y, z }: ufbx::Vec3) -> DVec3 {
    DVec3::new(x, y, z)
}

pub fn matrix(m: &ufbx::Matrix) -> DMat4 {
    let columns = [
        [m.m00, m.m10, m.m20, 0.0],
        [m.m01, m.m11, m.m21, 0.0],
        [m.m02, m.m12, m.m22, 0.0],
        [m.m03, m.m13, m.m23, 1.0],
    ];
    DMat4::from_cols_array_2d(&columns)
}
