//! What all pictures share: the title, the axes and the legend's place.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::axis::{Axis, Scale};
use crate::escape::printable;

/// Plotters rounds to whole units, so pictures are drawn at twice their displayed size.
const OVERSAMPLING: u32 = 2;
const FRAME: (u32, u32) = (1120, 800);
const FONT: u32 = 26;
const LEGEND_ROW: i32 = 38;
const LONGEST_LABEL: usize = 44;
/// Where a legend's sample starts and ends.
pub(super) const SAMPLE: (i32, i32) = (0, 50);

pub(super) type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub(super) type Pixel = (i32, i32);
pub(super) type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// The Okabe-Ito colours, which stay distinct with colour blindness, and three more.
pub(super) fn colour(index: usize) -> RGBColor {
    const COLOURS: [u32; 9] =
        [0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x5d3a9b, 0x8c510a, 0x999933];
    let [_, red, green, blue] = COLOURS[index % COLOURS.len()].to_be_bytes();
    RGBColor(red, green, blue)
}

pub(super) struct Canvas<'a> {
    pub(super) root: Area<'a>,
    pub(super) legend: Area<'a>,
    pub(super) x: Scale,
    pub(super) y: Scale,
    left_right: (i32, i32),
    bottom_top: (i32, i32),
}

impl Canvas<'_> {
    pub(super) fn pixel(&self, (x, y): (f64, f64)) -> Pixel {
        (self.x.map(&x, self.left_right), self.y.map(&y, self.bottom_top))
    }

    /// The height of the middle of a legend row.
    pub(super) fn legend_row(&self, row: usize) -> i32 {
        self.bottom_top.1 + 16 + LEGEND_ROW * row as i32
    }

    /// Writes a label in the legend, to the right of the samples.
    pub(super) fn legend_text(&self, label: &str, height: i32) -> Drawn {
        let style = TextStyle::from(("sans-serif", FONT)).pos(Pos::new(HPos::Left, VPos::Center));
        self.legend.draw_text(&shortened(label, LONGEST_LABEL), &style, (SAMPLE.1 + 12, height))
    }
}

fn shortened(label: &str, length: usize) -> String {
    let label = printable(label);
    if label.chars().count() <= length {
        label
    } else {
        label.chars().take(length - 1).chain(['…']).collect()
    }
}

/// Draws the frame, leaves room for these legend rows and lets `draw` fill both.
pub(super) fn picture(
    title: &str,
    (x_axis, x): (&Axis, Scale),
    (y_axis, y): (&Axis, Scale),
    legend: &[&str],
    draw: impl FnOnce(&Canvas) -> Drawn,
) -> String {
    let text_width = |characters: usize| characters as u32 * FONT / 2;
    let longest = legend.iter().map(|label| label.chars().count().min(LONGEST_LABEL)).max();
    let width = FRAME.0 + longest.map_or(0, |characters| 90 + text_width(characters));
    let height = FRAME.1.max(100 + LEGEND_ROW as u32 * legend.len() as u32);
    let tick_width = y.ticks().iter().map(|&tick| y.label(tick).len()).max().unwrap_or(0);

    let mut svg = String::new();
    let paint = |svg: &mut String| -> Drawn {
        let root = SVGBackend::with_string(svg, (width, height)).into_drawing_area();
        root.fill(&WHITE)?;
        root.draw_text(&shortened(title, width as usize / 15), &("sans-serif", 30).into(), (24, 20))?;
        let (frame, legend) = root.split_horizontally(FRAME.0);
        let mut chart = ChartBuilder::on(&frame)
            .margin(16)
            .margin_top(70)
            .margin_right(36)
            .x_label_area_size(80)
            .y_label_area_size(64 + text_width(tick_width))
            .build_cartesian_2d(x, y)?;
        chart
            .configure_mesh()
            .bold_line_style(RGBColor(228, 228, 228).stroke_width(2))
            .axis_style(RGBColor(70, 70, 70).stroke_width(2))
            .set_all_tick_mark_size(8)
            .label_style(("sans-serif", FONT))
            .axis_desc_style(("sans-serif", FONT + 2))
            .x_desc(shortened(&x_axis.label, 70))
            .y_desc(shortened(&y_axis.label, 50))
            .draw()?;
        let (first, last) = (chart.backend_coord(&(x.low, y.low)), chart.backend_coord(&(x.high, y.high)));
        let (left_right, bottom_top) = ((first.0, last.0), (first.1, last.1));
        draw(&Canvas { root: root.clone(), legend, x, y, left_right, bottom_top })?;
        root.present()
    };
    paint(&mut svg).expect("drawing into a string cannot fail");
    let size = |divisor: u32| format!(r#"<svg width="{}" height="{}""#, width / divisor, height / divisor);
    svg.replacen(&size(1), &size(OVERSAMPLING), 1).replace(r#" opacity="1""#, "")
}
