// Reads a `Terrain` or a `Track`.

/// A terrain's height at a world XZ. Past its edges it repeats as a scene's ground does.
fn terrain_height(terrain: Terrain, at: vec2f) -> f32 {
    // An extra last row holds the cell size, then whether the terrain tiles without mirroring.
    let points = textureDimensions(terrain) - vec2u(0u, 1u);
    let tiles = textureLoad(terrain, vec2u(1u, points.y), 0).x > 0.0;
    let last = vec2f(points - 1u);
    let unwrapped = at / textureLoad(terrain, vec2u(0u, points.y), 0).x + 0.5 * last;
    let mirrored = last * abs(2.0 * fract(0.5 * unwrapped / last + 0.5) - 1.0);
    let grid = select(mirrored, (last + 1.0) * fract(unwrapped / (last + 1.0)), tiles);

    let a = min(vec2u(grid), points - 1u);
    let b = (a + 1u) * vec2u(a + 1u < points);
    let t = grid - vec2f(a);
    let near = mix(textureLoad(terrain, a, 0).x, textureLoad(terrain, vec2u(b.x, a.y), 0).x, t.x);
    let far = mix(textureLoad(terrain, vec2u(a.x, b.y), 0).x, textureLoad(terrain, b, 0).x, t.x);
    return mix(near, far, t.y);
}

/// A position relative to the nearest point of a track.
struct OnTrack {
    along: f32,    // Metres from the track's start; negative before it.
    across: f32,   // Metres to its right; negative to its left.
    distance: f32, // Metres to the track, measured to an end if that is nearest.
    length: f32,   // Of the whole track.
}

/// The position of `at` relative to a track. The distance is at most `reach`.
fn on_track(track: Track, at: vec2f, reach: f32) -> OnTrack {
    // Each texel is a point: its X, its Z, its metres along the track, and the length of a step.
    let last = textureDimensions(track).x - 1u;
    var nearest = OnTrack(0.0, reach, reach, textureLoad(track, vec2u(last, 0u), 0).z);
    var index = 0u;
    while index < last {
        let start = textureLoad(track, vec2u(index, 0u), 0);
        let offset = at - start.xy;
        // The steps have equal lengths, so the next `skip` points cannot be nearer than the best so far.
        let skip = (length(offset) - nearest.distance) / start.w;
        if skip < 1.0 {
            let segment = textureLoad(track, vec2u(index + 1u, 0u), 0).xy - start.xy;
            let squared = max(dot(segment, segment), 1e-12);
            let t = dot(offset, segment) / squared;
            let gap = length(offset - saturate(t) * segment);
            if gap < nearest.distance {
                let across = (segment.x * offset.y - segment.y * offset.x) * inverseSqrt(squared);
                nearest = OnTrack(start.z + t * start.w, across, gap, nearest.length);
            }
        }
        index += u32(clamp(skip, 1.0, 4096.0));
    }
    return nearest;
}
