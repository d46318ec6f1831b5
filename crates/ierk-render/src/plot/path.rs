//! Geometry that keeps curves inside the frame and their files small.

use super::axis::Scale;
use super::canvas::Pixel;

type Point = (f64, f64);

/// The pieces of a curve that lie inside the frame. A point that is not finite breaks the curve.
pub(super) fn clip(points: &[Point], x: Scale, y: Scale) -> Vec<Vec<Point>> {
    let mut pieces: Vec<Vec<Point>> = Vec::new();
    for (start, end) in points.windows(2).filter_map(|pair| clip_segment(pair[0], pair[1], x, y)) {
        match pieces.last_mut() {
            Some(piece) if piece.last() == Some(&start) => piece.push(end),
            _ => pieces.push(vec![start, end]),
        }
    }
    pieces
}

/// Liang and Barsky's clipping.
fn clip_segment(from: Point, to: Point, x: Scale, y: Scale) -> Option<(Point, Point)> {
    let (mut enter, mut leave) = (0f64, 1f64);
    for (start, change, scale) in [(from.0, to.0 - from.0, x), (from.1, to.1 - from.1, y)] {
        if !change.is_finite() || (change == 0.0 && !(scale.low..=scale.high).contains(&start)) {
            return None;
        }
        if change != 0.0 {
            let (first, second) = ((scale.low - start) / change, (scale.high - start) / change);
            (enter, leave) = (enter.max(first.min(second)), leave.min(first.max(second)));
        }
    }
    let at =
        |t: f64| if t == 1.0 { to } else { (from.0 + t * (to.0 - from.0), from.1 + t * (to.1 - from.1)) };
    (enter <= leave).then(|| (at(enter), at(leave)))
}

/// Drops the points that move the curve by about a pixel or less (Douglas and Peucker).
pub(super) fn simplify(mut pixels: Vec<Pixel>) -> Vec<Pixel> {
    pixels.dedup();
    let mut kept = vec![pixels[0]];
    let mut pending = vec![(0, pixels.len() - 1)];
    while let Some((first, last)) = pending.pop() {
        let distances = (first + 1..last).map(|k| (distance(pixels[k], pixels[first], pixels[last]), k));
        match distances.max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((distance, farthest)) if distance > 1.0 => {
                pending.extend([(farthest, last), (first, farthest)])
            }
            _ => kept.push(pixels[last]),
        }
    }
    kept
}

fn distance(point: Pixel, from: Pixel, to: Pixel) -> f64 {
    let offset = |pixel: Pixel| (f64::from(pixel.0 - from.0), f64::from(pixel.1 - from.1));
    let ((x, y), (dx, dy)) = (offset(point), offset(to));
    let along = ((x * dx + y * dy) / (dx * dx + dy * dy).max(1.0)).clamp(0.0, 1.0);
    (x - along * dx).hypot(y - along * dy)
}
