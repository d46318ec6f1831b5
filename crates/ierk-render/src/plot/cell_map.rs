//! A value over a grid of two variables.

use plotters::prelude::*;

use super::axis::Axis;
use super::canvas::{Canvas, Drawn, Pixel, SAMPLE, colour, picture};
use crate::significant;

const LEVELS: usize = 12;
/// Finer grids are sampled: their cells would be smaller than two displayed pixels.
const MOST_CELLS: usize = 240;

/// A grid of coloured cells, with a colour bar or a legend of classes.
#[derive(Clone, Debug)]
pub struct CellMap {
    title: String,
    x: Axis,
    y: Axis,
    /// By rows, from the bottom.
    values: Vec<Vec<Option<f64>>>,
    bar_label: String,
    blank_label: String,
    classes: Vec<String>,
}

impl CellMap {
    /// Each axis is `(label, first, last, count)`: evenly spaced points, ends included.
    /// `value(i, j)` belongs to the i-th x and the j-th y; `None` leaves the cell blank.
    /// Of more than 240 points along an axis, 240 are asked for.
    pub fn new(
        title: &str,
        x: (&str, f64, f64, usize),
        y: (&str, f64, f64, usize),
        value: impl Fn(usize, usize) -> Option<f64>,
    ) -> Self {
        let sample = |(label, first, last, count): (&str, f64, f64, usize)| {
            let shown = count.min(MOST_CELLS);
            let mut indices: Vec<usize> = (0..shown).map(|k| (2 * k + 1) * count / (2 * shown)).collect();
            if last < first {
                indices.reverse();
            }
            let half_cell = (last - first) / (2 * count.max(2) - 2) as f64;
            (Axis::linear(label).range(first - half_cell, last + half_cell), indices)
        };
        let ((x, columns), (y, rows)) = (sample(x), sample(y));
        let row = |&j: &usize| columns.iter().map(|&i| value(i, j).filter(|v| v.is_finite())).collect();
        let (title, values) = (title.to_owned(), rows.iter().map(row).collect());
        Self {
            title,
            x,
            y,
            values,
            bar_label: String::new(),
            blank_label: String::new(),
            classes: Vec::new(),
        }
    }

    /// Says what the colour bar measures.
    pub fn colour_bar(self, label: &str) -> Self {
        Self { bar_label: label.to_owned(), ..self }
    }

    /// Says what a blank cell means.
    pub fn blank(self, label: &str) -> Self {
        Self { blank_label: label.to_owned(), ..self }
    }

    /// Reads the values 0, 1, … as these classes, and draws a legend in place of the colour bar.
    pub fn classes(self, labels: &[&str]) -> Self {
        Self { classes: labels.iter().map(|&label| label.to_owned()).collect(), ..self }
    }

    /// The picture. Each colour of the bar covers about as many cells, so that outliers hide nothing.
    pub fn to_svg(&self) -> String {
        let bounds = self.level_bounds();
        let labels: Vec<String> = bounds.iter().map(|&bound| significant(bound, 4)).collect();
        let texts = labels.iter().chain(&self.classes).chain([&self.bar_label, &self.blank_label]);
        let texts: Vec<&str> = texts.map(String::as_str).collect();
        let (x, y) = (self.x.fit(std::iter::empty(), 0.0), self.y.fit(std::iter::empty(), 0.0));
        let classed = !self.classes.is_empty();
        let levels = if classed { self.classes.len() } else { bounds.len().saturating_sub(1) };
        let level = |value: f64| match classed {
            true => value as usize,
            false => bounds[1..levels].partition_point(|&bound| bound <= value),
        };
        let ink =
            |level: usize| if classed { colour(level).mix(0.6) } else { viridis(level, levels).mix(1.0) };
        picture(&self.title, (&self.x, x), (&self.y, y), &texts, |canvas| {
            for k in 0..levels {
                // Each colour of the bar also lies under the later ones, which leaves no seams.
                let outline =
                    self.outline(canvas, |value| level(value) == k || (!classed && level(value) > k));
                canvas.root.draw(&Polygon::new(outline, ink(k).filled()))?;
            }
            let mut row = 0;
            for (k, class) in self.classes.iter().enumerate() {
                swatch(canvas, row, class, ink(k).filled())?;
                row += 1;
            }
            if !labels.is_empty() {
                canvas.legend_text(&self.bar_label, canvas.legend_row(0))?;
                for (k, label) in labels.iter().rev().enumerate() {
                    canvas.legend_text(label, canvas.legend_row(k + 1))?;
                }
                for k in 0..levels {
                    let (top, bottom) = (canvas.legend_row(levels - k), canvas.legend_row(levels - k + 1));
                    canvas
                        .legend
                        .draw(&Rectangle::new([(SAMPLE.0, top), (SAMPLE.1, bottom)], ink(k).filled()))?;
                }
                row = labels.len() + 1;
            }
            match self.blank_label.as_str() {
                "" => Ok(()),
                label => swatch(canvas, row, label, BLACK.mix(0.5).stroke_width(2)),
            }
        })
    }

    /// The quantiles between which the colour is constant: none, or at least two.
    fn level_bounds(&self) -> Vec<f64> {
        let mut sorted: Vec<f64> = self.values.iter().flatten().flatten().copied().collect();
        if sorted.is_empty() || !self.classes.is_empty() {
            return Vec::new();
        }
        sorted.sort_by(f64::total_cmp);
        let mut bounds: Vec<f64> = (0..LEVELS).map(|k| sorted[k * sorted.len() / LEVELS]).collect();
        bounds.dedup();
        bounds.extend(sorted.last());
        bounds
    }

    /// One polygon around all the chosen cells: runs in a row, joined by edges that enclose nothing.
    fn outline(&self, canvas: &Canvas, chosen: impl Fn(f64) -> bool) -> Vec<Pixel> {
        let (x, y) = (canvas.x, canvas.y);
        let corner = |i: usize, j: usize| {
            let (across, up) = (i as f64 / self.values[0].len() as f64, j as f64 / self.values.len() as f64);
            canvas.pixel((x.low + across * (x.high - x.low), y.low + up * (y.high - y.low)))
        };
        let masks: Vec<Vec<bool>> = self
            .values
            .iter()
            .map(|row| row.iter().map(|value| value.is_some_and(&chosen)).collect())
            .collect();
        let (mut outline, mut bottom) = (Vec::new(), 0);
        for band in masks.chunk_by(|a, b| a == b) {
            let (top, mut left) = (bottom + band.len(), 0);
            for run in band[0].chunk_by(|a, b| a == b) {
                let right = left + run.len();
                if run[0] {
                    let cells = [
                        (0, bottom),
                        (left, bottom),
                        (left, top),
                        (right, top),
                        (right, bottom),
                        (0, bottom),
                    ];
                    outline.extend(cells.map(|(i, j)| corner(i, j)));
                }
                left = right;
            }
            bottom = top;
        }
        outline.dedup();
        outline
    }
}

fn swatch(canvas: &Canvas, row: usize, label: &str, style: ShapeStyle) -> Drawn {
    let height = canvas.legend_row(row);
    canvas.legend.draw(&Rectangle::new([(SAMPLE.0, height - 12), (SAMPLE.1, height + 12)], style))?;
    canvas.legend_text(label, height)
}

/// A linear blend through five colours of the viridis map.
fn viridis(level: usize, levels: usize) -> RGBColor {
    const STOPS: [[f64; 3]; 5] =
        [[68., 1., 84.], [59., 82., 139.], [33., 145., 140.], [94., 201., 98.], [253., 231., 37.]];
    let position = 4.0 * level as f64 / (levels.max(2) - 1) as f64;
    let stop = (position as usize).min(3);
    let blend =
        |k: usize| (STOPS[stop][k] + (position - stop as f64) * (STOPS[stop + 1][k] - STOPS[stop][k])) as u8;
    RGBColor(blend(0), blend(1), blend(2))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blank_cells_are_named_in_the_legend() {
        let inside = |i: usize, j: usize| (i * i + j * j < 50).then_some((i + j) as f64);
        let map = CellMap::new("A quarter disc", ("x", 0.0, 9.0, 10), ("y", 0.0, 9.0, 10), inside);
        assert!(map.colour_bar("x + y").blank("outside").to_svg().contains("outside"));
    }
}
