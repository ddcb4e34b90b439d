//! A walker that keys steer, and the path that repeats its run. `web/walk.js` steers in the same way.

use glam::{FloatExt, Vec2, Vec3Swizzles};

use super::pose::{angle_from, smoothing};
use super::{Gait, MAX_POSES, Motion, POSE_RATE, Path, Pose, SETTLING_POSES};
use crate::library::{Editor, Keyframes};
use crate::terrain::Ground;

#[derive(Clone, Debug)]
pub struct Run {
    start: f32,
    gait: Gait,
    /// Never empty. They begin with what the walker did before it was steered.
    poses: Vec<Pose>,
    /// The direction of travel, in radians.
    direction: f32,
    walking_speed: f32,
    sliding_speed: f32,
}

/// The values of a walker's `path` and `distance`.
pub struct TimedPath {
    pub points: Vec<Vec2>,
    /// Seconds, and metres along the path.
    pub keys: Vec<[f64; 2]>,
}

impl Run {
    /// Takes over from `motion` at `time`.
    pub fn new(motion: &Motion, time: f32) -> Self {
        let start = motion.start.clamp(time - (MAX_POSES / 2) as f32 / POSE_RATE, time);
        let count = ((time - start) * POSE_RATE) as usize + 1;
        let poses: Vec<Pose> = (0..count).map(|index| motion.at(start + index as f32 / POSE_RATE)).collect();
        let Pose { heading, velocity, .. } = poses[count - 1];
        let walking_speed = velocity.xz().length().min(motion.gait.speed);
        let sliding_speed = velocity.xz().length() - walking_speed;
        Self { start, gait: motion.gait, poses, direction: heading, walking_speed, sliding_speed }
    }

    pub fn gait(&self) -> Gait {
        self.gait
    }

    /// The time of its last pose.
    pub fn end(&self) -> f32 {
        self.start + (self.poses.len() - 1) as f32 / POSE_RATE
    }

    /// Goes on until `time`. `keys` are ahead and to the right, as a camera behind it sees that.
    pub fn steer(&mut self, keys: Vec2, time: f32, gait: Gait, ground: &Ground) {
        self.gait = gait;
        while self.end() < time && self.poses.len() < MAX_POSES {
            let last = self.poses[self.poses.len() - 1];
            let is_steered = keys != Vec2::ZERO;
            // Left alone, a slide follows the fall line.
            let (wanted, turn_rate) = match is_steered {
                true => (Vec2::from_angle(last.camera_heading).rotate(keys), 5.0 / (1.0 + 0.5 * self.sliding_speed)),
                false => (-last.gradient, 2.0 * last.slide * last.gradient.length()),
            };
            self.direction += angle_from(self.direction, wanted).clamp(-1.0, 1.0) * turn_rate / POSE_RATE;
            let direction = Vec2::from_angle(self.direction);

            let walks = is_steered || self.sliding_speed > 0.0;
            self.walking_speed = self.walking_speed.lerp(gait.speed * f32::from(walks), smoothing(0.15));
            self.walking_speed *= f32::from(walks || self.walking_speed > 0.01);
            self.sliding_speed =
                gait.next_sliding_speed(self.sliding_speed, self.walking_speed, -last.gradient.dot(direction));
            let step = direction * (self.walking_speed + self.sliding_speed) / POSE_RATE;
            self.poses.push(last.next(last.position.xz() + step, ground, &gait));
        }
    }

    /// Adds the poses in which it comes to rest where it is.
    pub fn settle(&mut self, ground: &Ground) {
        for _ in 0..SETTLING_POSES {
            let last = self.poses[self.poses.len() - 1];
            self.poses.push(last.next(last.position.xz(), ground, &self.gait));
        }
    }

    pub fn motion(&self) -> Motion {
        self.motion_from(0)
    }

    /// The motion of the last seconds only, so that a frame of a long run costs no more than one of a short run.
    pub fn latest_motion(&self) -> Motion {
        self.motion_from(self.poses.len().saturating_sub(4 * POSE_RATE as usize))
    }

    fn motion_from(&self, first: usize) -> Motion {
        Motion::new(self.start + first as f32 / POSE_RATE, self.gait, self.poses[first..].to_vec())
    }

    /// A path and a timing that repeat the run. The points are rounded to millimetres.
    pub fn timed_path(&self) -> TimedPath {
        let points: Vec<Vec2> = self.poses.iter().map(|pose| (pose.position.xz() * 1e3).round() / 1e3).collect();
        let corners = simplified(points.len(), Editor::MAX_POINTS, |[from, between, to]| {
            let (chord, offset) = (points[to] - points[from], points[between] - points[from]);
            // The curve through the points bulges from a long chord, so those are divided too.
            let off_middle = (2.0 * offset.length() - chord.length()).abs();
            let bulge = 0.005 * (chord.length() - off_middle);
            offset.distance(chord * (offset.dot(chord) / chord.length_squared().max(1e-9)).clamp(0.0, 1.0)).max(bulge)
        });
        let chosen: Vec<Vec2> = corners.iter().map(|&index| points[index]).collect();
        let path = Path::through(&chosen);
        let mut distances = vec![0.0];
        for (corner, pair) in corners.windows(2).enumerate() {
            let [from, to] = [pair[0], pair[1]].map(|index| self.poses[index].travelled);
            let [first, last] = [corner, corner + 1].map(|corner| path.distance_of_point(corner));
            let distance =
                |pose: &Pose| first + (last - first) * f64::from((pose.travelled - from) / (to - from).max(1e-9));
            distances.extend(self.poses[pair[0] + 1..=pair[1]].iter().map(distance));
        }
        let keyed = simplified(distances.len(), Keyframes::<f64>::MAX_COUNT, |[from, between, to]| {
            let even =
                distances[from] + (distances[to] - distances[from]) * (between - from) as f64 / (to - from) as f64;
            2.0 * (even - distances[between]).abs() as f32
        });
        let key = |index: usize| [f64::from(self.start) + index as f64 / f64::from(POSE_RATE), distances[index]];
        TimedPath { points: chosen, keys: keyed.into_iter().map(key).collect() }
    }
}

/// At most `limit` of `count` indices, by Ramer, Douglas and Peucker's method. `error` gives the metres by which
/// leaving out the second of three indices misses it.
fn simplified(count: usize, limit: usize, error: impl Fn([usize; 3]) -> f32) -> Vec<usize> {
    let mut tolerance = 0.01;
    loop {
        let (mut kept, mut pending) = (vec![0], Vec::from_iter((count > 1).then(|| count - 1)));
        while let Some(&to) = pending.last() {
            let from = kept[kept.len() - 1];
            let errors = (from + 1..to).map(|between| (between, error([from, between, to])));
            match errors.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|&(_, error)| error > tolerance) {
                Some((worst, _)) => pending.push(worst),
                None => kept.extend(pending.pop()),
            }
        }
        if kept.len() <= limit {
            return kept;
        }
        tolerance *= 2.0;
    }
}
