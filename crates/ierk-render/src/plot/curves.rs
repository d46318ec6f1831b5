//! Plots of curves and points.

use plotters::element::DashedPathElement;
use plotters::prelude::*;

use super::axis::Axis;
use super::canvas::{Area, Canvas, Drawn, Pixel, SAMPLE, colour, picture};
use super::path::{clip, simplify};

/// More markers than this are drawn as small dots, so that the few of another series stand out.
const CROWD: usize = 100;
const SHADE: RGBAColor = RGBAColor(0, 158, 115, 0.18);

/// A curve or a set of points. One with an empty label stays out of the legend.
#[derive(Clone, Debug)]
pub struct Series {
    label: String,
    points: Vec<(f64, f64)>,
    line: bool,
    markers: bool,
    dashed: bool,
    /// Guides are grey and do not widen the axes.
    guide: bool,
    grey: bool,
    colour: Option<usize>,
}

impl Series {
    /// A curve through the points. One that is not finite leaves a gap.
    pub fn line(label: &str, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let (label, points) = (label.to_owned(), points.into_iter().collect());
        Self {
            label,
            points,
            line: true,
            markers: false,
            dashed: false,
            guide: false,
            grey: false,
            colour: None,
        }
    }

    /// The points alone.
    pub fn markers(label: &str, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { line: false, markers: true, ..Self::line(label, points) }
    }

    /// A dashed grey line, such as a slope or a threshold. It does not widen the axes.
    pub fn guide(label: &str, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { dashed: true, guide: true, grey: true, ..Self::line(label, points) }
    }

    /// Marks each point of a curve.
    pub fn with_markers(self) -> Self {
        Self { markers: true, ..self }
    }

    /// Dashes the curve.
    pub fn dashed(self) -> Self {
        Self { dashed: true, ..self }
    }

    /// Draws it in dark grey, as suits a reference.
    pub fn grey(self) -> Self {
        Self { grey: true, ..self }
    }

    /// Takes this colour of the palette, and not the next one.
    pub fn colour(self, index: usize) -> Self {
        Self { colour: Some(index), ..self }
    }

    /// `index` counts guides and other series separately.
    fn draw(&self, area: &Area, curves: Vec<Vec<Pixel>>, points: Vec<Pixel>, index: usize) -> Drawn {
        let index = self.colour.unwrap_or(index);
        let ink = if self.grey { RGBColor(60, 60, 60) } else { colour(index) };
        for curve in curves.into_iter().filter(|_| self.line) {
            if self.dashed {
                let dash = if self.guide { [18, 5, 32][index % 3] } else { 18 };
                area.draw(&DashedPathElement::new(curve, dash, 12, ink.stroke_width(3)))?;
            } else {
                area.draw(&PathElement::new(curve, ink.stroke_width(4)))?;
            }
        }
        for (x, y) in points.into_iter().filter(|_| self.markers) {
            match index % 4 {
                _ if self.points.len() > CROWD => area.draw(&Circle::new((x, y), 4, ink.filled())),
                0 => area.draw(&Circle::new((x, y), 7, ink.filled())),
                1 => area.draw(&Rectangle::new([(x - 6, y - 6), (x + 6, y + 6)], ink.filled())),
                2 => area.draw(&TriangleMarker::new((x, y), 9, ink.filled())),
                _ => area.draw(&Polygon::new([(x - 9, y), (x, y + 9), (x + 9, y), (x, y - 9)], ink.filled())),
            }?;
        }
        Ok(())
    }
}

/// Curves and points over two axes, with a legend beside them.
#[derive(Clone, Debug)]
pub struct Plot {
    title: String,
    x: Axis,
    y: Axis,
    series: Vec<Series>,
    shade_label: String,
    shaded: Vec<(f64, f64)>,
}

impl Plot {
    /// An empty plot.
    pub fn new(title: &str, x: Axis, y: Axis) -> Self {
        Self {
            title: title.to_owned(),
            x,
            y,
            series: Vec::new(),
            shade_label: String::new(),
            shaded: Vec::new(),
        }
    }

    /// Adds a series above the earlier ones.
    pub fn add(&mut self, series: Series) {
        self.series.push(series);
    }

    /// Shades an interval of x, whose ends may be infinite. All intervals share one legend entry.
    pub fn shade(&mut self, label: &str, from: f64, to: f64) {
        self.shade_label = label.to_owned();
        self.shaded.push((from, to));
    }

    /// The picture.
    pub fn to_svg(&self) -> String {
        let shown = |&&(x, y): &&(f64, f64)| self.x.position(x).is_finite() && self.y.position(y).is_finite();
        let data = || self.series.iter().filter(|series| !series.guide).flat_map(|s| &s.points).filter(shown);
        let (x, y) = (self.x.fit(data().map(|p| p.0), 0.03), self.y.fit(data().map(|p| p.1), 0.04));
        let labels =
            self.series.iter().map(|series| series.label.as_str()).chain([self.shade_label.as_str()]);
        let labels: Vec<&str> = labels.filter(|label| !label.is_empty()).collect();
        picture(&self.title, (&self.x, x), (&self.y, y), &labels, |canvas| {
            self.draw_shades(canvas, labels.len().saturating_sub(1))?;
            self.draw_series(canvas)
        })
    }

    fn draw_shades(&self, canvas: &Canvas, legend_row: usize) -> Drawn {
        for &(from, to) in &self.shaded {
            let (from, to) =
                (self.x.position(from).max(canvas.x.low), self.x.position(to).min(canvas.x.high));
            if from <= to {
                let (first, last) = (canvas.pixel((from, canvas.y.high)), canvas.pixel((to, canvas.y.low)));
                // A lone point still shows.
                canvas
                    .root
                    .draw(&Rectangle::new([first, (last.0.max(first.0 + 4), last.1)], SHADE.filled()))?;
            }
        }
        if self.shade_label.is_empty() {
            return Ok(());
        }
        let height = canvas.legend_row(legend_row);
        canvas
            .legend
            .draw(&Rectangle::new([(SAMPLE.0, height - 12), (SAMPLE.1, height + 12)], SHADE.filled()))?;
        canvas.legend_text(&self.shade_label, height)
    }

    fn draw_series(&self, canvas: &Canvas) -> Drawn {
        let (x, y) = (canvas.x, canvas.y);
        let mut legend_row = 0;
        for (position, series) in self.series.iter().enumerate() {
            let index = self.series[..position].iter().filter(|other| other.guide == series.guide).count();
            let points: Vec<_> =
                series.points.iter().map(|p| (self.x.position(p.0), self.y.position(p.1))).collect();
            let to_pixels = |piece: Vec<_>| simplify(piece.into_iter().map(|p| canvas.pixel(p)).collect());
            let curves = clip(&points, x, y).into_iter().map(to_pixels).collect();
            let inside =
                points.iter().filter(|p| (x.low..=x.high).contains(&p.0) && (y.low..=y.high).contains(&p.1));
            series.draw(&canvas.root, curves, inside.map(|&p| canvas.pixel(p)).collect(), index)?;
            if !series.label.is_empty() {
                let height = canvas.legend_row(legend_row);
                let sample = vec![vec![(SAMPLE.0, height), (SAMPLE.1, height)]];
                series.draw(&canvas.legend, sample, vec![(SAMPLE.1 / 2, height)], index)?;
                canvas.legend_text(&series.label, height)?;
                legend_row += 1;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_curves_give_small_files() {
        let mut plot = Plot::new("", Axis::linear("x"), Axis::linear("y"));
        plot.add(Series::line("sine", (0..100_000).map(|k| (f64::from(k), (f64::from(k) * 1e-4).sin()))));
        assert!(plot.to_svg().len() < 10_000);
    }

    #[test]
    fn any_numbers_can_be_drawn() {
        let values = [0.0, -1.0, 1.0, 1.0 + 1e-15, 5e-324, f64::MAX, f64::MIN, f64::INFINITY, f64::NAN];
        for axis in [Axis::linear, Axis::log] {
            for (a, b) in values.into_iter().flat_map(|a| values.map(|b| (a, b))) {
                let mut plot = Plot::new("", axis("x"), axis("y"));
                plot.add(Series::line("curve", [(a, b), (b, a)]).with_markers().dashed());
                plot.shade("shade", a, b);
                assert!(!plot.to_svg().contains("NaN"), "{a} {b}");
            }
        }
    }

    #[test]
    fn a_title_stays_text() {
        let mut plot = Plot::new("Errors of <A & B>", Axis::log("step size"), Axis::log("error"));
        plot.add(Series::line("A", [(0.1, 1e-2), (0.01, 1e-4)]).with_markers());
        assert!(plot.to_svg().contains("Errors of &lt;A &amp; B&gt;"));
    }
}
