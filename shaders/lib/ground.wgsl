// Reads a `Terrain` or a `Track`.

/// A terrain's metres along one edge, which a row below its heights holds.
fn terrain_size(terrain: Terrain) -> f32 {
    return textureLoad(terrain, vec2u(0u, textureDimensions(terrain).x), 0).x;
}

/// A terrain's height at a world XZ. Past its edges it is mirrored, as a scene's ground is.
fn terrain_height(terrain: Terrain, at: vec2f) -> f32 {
    let last = f32(textureDimensions(terrain).x - 1u);
    let grid = last * abs(2.0 * fract(0.5 * at / terrain_size(terrain) + 0.75) - 1.0);
    let corner = vec2u(min(grid, vec2f(last - 1.0)));
    let t = grid - vec2f(corner);
    let near = mix(textureLoad(terrain, corner, 0).x, textureLoad(terrain, corner + vec2u(1u, 0u), 0).x, t.x);
    let far = mix(textureLoad(terrain, corner + vec2u(0u, 1u), 0).x, textureLoad(terrain, corner + 1u, 0).x, t.x);
    return mix(near, far, t.y);
}

/// A place, measured from the nearest point of a track.
struct OnTrack {
    along: f32,    // Metres from the track's start; negative before it.
    across: f32,   // Metres to its right; negative to its left.
    distance: f32, // Metres to the track, round its ends too.
    length: f32,   // Of the whole track.
}

/// Where `at` lies on a track. If that is further than `reach`, the distance is `reach`.
fn on_track(track: Track, at: vec2f, reach: f32) -> OnTrack {
    // Each texel is a point: its X, its Z, its metres along the track, and the length of a step.
    let last = textureDimensions(track).x - 1u;
    var nearest = OnTrack(0.0, reach, reach, textureLoad(track, vec2u(last, 0u), 0).z);
    var index = 0u;
    while index < last {
        let start = textureLoad(track, vec2u(index, 0u), 0);
        let offset = at - start.xy;
        // The steps are even, so from far away the next many cannot be the nearest.
        let skip = (length(offset) - nearest.distance) / start.w;
        if skip < 1.0 {
            let stride = textureLoad(track, vec2u(index + 1u, 0u), 0).xy - start.xy;
            let squared = max(dot(stride, stride), 1e-12);
            let share = dot(offset, stride) / squared;
            let away = length(offset - saturate(share) * stride);
            if away < nearest.distance {
                let across = (stride.x * offset.y - stride.y * offset.x) * inverseSqrt(squared);
                nearest = OnTrack(start.z + share * start.w, across, away, nearest.length);
            }
        }
        index += u32(clamp(skip, 1.0, 4096.0));
    }
    return nearest;
}
