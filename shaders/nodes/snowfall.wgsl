#include "../lib/noise.wgsl"
#include "../lib/sliding.wgsl"
#include "../lib/vectors.wgsl"

struct Snowfall {
    height: f32,
    depth: f32, // Metres of snow.
}

/// Covers the land with snow, which fills hollows, slides off steep rock and drifts in the lee.
/// @category Terrain
/// @alias snow cover, drift
/// @state last
/// @terrain height
/// @default steps 240
/// @unit m: amount, drift_length
/// @unit °: max_angle, wind_direction
fn snowfall(
    last: Grid,
    amount: f32,         // = 1.2 [0, 10] Metres that fall on open, level ground.
    max_angle: f32,      // = 30 [10, 70] Degrees. Snow slides off whatever is steeper.
    settling: f32,       // = 0.3 [0, 1] How much it smooths the land, and gathers in hollows.
    wind_direction: f32, // = 90 [-180, 180] Where it blows to: 0 is +X and 90 is +Z.
    drift: f32,          // = 0.6 [0, 1] How much the wind strips from exposed ground, and drops in the lee.
    drift_length: f32,   // = 25 [1, 200] Metres for which a crest gives shelter.
) -> Snowfall {
    if step_index() == 0u {
        return Snowfall(surface.position.y, 0.0);
    }
    let around = neighbourhood(last);
    let height = around.height[1].y;

    // Each step looks at one place upwind. Together they give the mean shelter (Winstral and Marks, 2002).
    let dice = fract(f32(step_index()) * vec2f(0.7548777, 0.5698403));
    let away = max(drift_length * dice.x, surface.footprint);
    let upwind = surface.position.xz - away * heading(wind_direction + 50.0 * (dice.y - 0.5));
    let shelter = clamp(4.0 * (grid_at(last, upwind).x - height) / away, -1.0, 1.0);

    // The last steps only let it come to rest.
    let is_falling = 4u * step_index() < 3u * step_count();
    let fallen = max(amount, 0.0) * (1.0 + saturate(drift) * shelter) * f32(is_falling) / (0.75 * f32(step_count()));
    let gained = fallen + slid_in(around, tan(radians(clamp(max_angle, 0.0, 89.0))), 0.08 * saturate(settling));
    return Snowfall(height + gained, around.loose[1].y + gained);
}
