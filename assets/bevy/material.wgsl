#import bevy_pbr::forward_io::VertexOutput as BevyVertex
#import bevy_pbr::forward_io::Vertex as BevyMeshVertex
#import bevy_pbr::mesh_functions as bevy_mesh
#import bevy_pbr::skinning as bevy_skinning
#import bevy_pbr::mesh_view_bindings as bevy_bindings
#import bevy_pbr::mesh_view_types::DIRECTIONAL_LIGHT_FLAGS_SHADOWS_ENABLED_BIT as BEVY_HAS_SHADOWS
#import bevy_pbr::shadows::fetch_directional_shadow as bevy_shadow
#ifdef TONEMAP_IN_SHADER
#import bevy_core_pipeline::tonemapping::tone_mapping as bevy_tone_mapping
#endif

@group(3) @binding(100) var<uniform> shows_sky: u32;

/// If no node of the look reads the shadow, the look is multiplied by `SHADOW_TINT` in shadow.
const HAS_OWN_SHADOWS = $own_shadows$;
const SHADOW_TINT = vec3f(0.54, 0.45, 0.51);

@vertex
fn vertex(vertex: BevyMeshVertex) -> BevyVertex {
    var out: BevyVertex;
#ifdef SKINNED
    let to_world = bevy_skinning::skin_model(vertex.joint_indices, vertex.joint_weights, vertex.instance_index);
    out.world_normal = bevy_skinning::skin_normals(to_world, vertex.normal);
#else
    let to_world = bevy_mesh::get_world_from_local(vertex.instance_index);
    out.world_normal = bevy_mesh::mesh_normal_local_to_world(vertex.normal, vertex.instance_index);
#endif
    out.world_position = to_world * vec4f(vertex.position, 1.0);
    if shows_sky == 0u {
        let eye = bevy_bindings::view.world_position;
        out.world_position.y += dunelab_vertex_lift(out.world_position.xyz, out.world_normal, eye, bevy_bindings::globals.time);
    }
    out.position = bevy_bindings::view.clip_from_world * out.world_position;
    return out;
}

/// A camera without `Hdr` leaves its tone mapping to each material.
@fragment
fn fragment(mesh: BevyVertex) -> @location(0) vec4f {
#ifdef TONEMAP_IN_SHADER
    return bevy_tone_mapping(look_color(mesh), bevy_bindings::view.color_grading);
#else
    return look_color(mesh);
#endif
}

fn look_color(mesh: BevyVertex) -> vec4f {
    let position = mesh.world_position.xyz;
    let eye = bevy_bindings::view.world_position;
    let viewport = bevy_bindings::view.viewport;
    let screen = (mesh.position.xy - viewport.xy) / viewport.zw;
    let pixel_angle = 2.0 / (bevy_bindings::view.clip_from_view[1][1] * viewport.w);
    let time = bevy_bindings::globals.time;
    let has_sun = bevy_bindings::lights.n_directional_lights > 0u;
    let light = select(vec3f(0.0, 1.0, 0.0), bevy_bindings::lights.directional_lights[0].direction_to_light, has_sun);
    if shows_sky != 0u {
        return vec4f(dunelab_sky_color(normalize(position - eye), eye, light, pixel_angle, viewport.w, time, screen), 1.0);
    }

    let in_view = bevy_bindings::view.view_from_world * mesh.world_position;
    let pixel = pixel_angle * (bevy_bindings::view.clip_from_view * in_view).w;
    var sunlight = 1.0;
    if has_sun && (bevy_bindings::lights.directional_lights[0].flags & BEVY_HAS_SHADOWS) != 0u {
        sunlight = bevy_shadow(0u, mesh.world_position, mesh.world_normal, in_view.z, mesh.position.xy);
    }
    let normal = dunelab_lifted_normal(position, normalize(mesh.world_normal), eye, pixel, time);
    let color = dunelab_surface_color(position, normal, eye, light, pixel, viewport.w, time, sunlight, screen, position.xz, vec3f(1.0), -1.0);
    return vec4f(color * mix(SHADOW_TINT, vec3f(1.0), select(sunlight, 1.0, HAS_OWN_SHADOWS)), 1.0);
}
