//! The plots of the HTML report.
//!
//! Each plot is drawn in two sizes, and the page shows the one that fits the screen. If the wide one were scaled down
//! for a phone, its labels could not be read.

use std::fmt::Write;

use html_escape::encode_text;
use plotters::prelude::*;

/// The colours of the series, chosen to be distinguishable to most eyes. Later series repeat them with hollow marks.
const COLOURS: [(u8, u8, u8); 10] = [
    (0, 114, 178),
    (213, 94, 0),
    (0, 158, 115),
    (204, 121, 167),
    (230, 159, 0),
    (86, 180, 233),
    (0, 0, 0),
    (120, 70, 160),
    (140, 140, 140),
    (130, 100, 20),
];

/// The size of a plot in pixels.
#[derive(Clone, Copy, PartialEq)]
struct Canvas {
    width: u32,
    height: u32,
}

const WIDE: Canvas = Canvas { width: 720, height: 400 };
/// The canvas for a phone. Single points are labelled with numbers, which a list below the plot explains.
const NARROW: Canvas = Canvas { width: 350, height: 330 };
/// The pixels that the vertical axis takes at the left of a canvas.
const LEFT: i32 = 74;
/// The pixels that the horizontal axis takes at the bottom.
const BOTTOM: i32 = 52;
/// The estimated width of a character in a label, in pixels.
const CHARACTER: i32 = 6;
/// The height of a label, in pixels.
const LINE: i32 = 15;
/// The number of characters after which a label is cut.
const LONGEST_LABEL: usize = 40;
/// The least range of an axis of shares, so that its ticks are whole percentages.
const NARROWEST_SHARES: f64 = 0.04;

/// One curve of a plot, or a single point.
pub(super) struct Series {
    pub name: String,
    /// Picks the colour, so that a method has the same one in every plot.
    pub style: usize,
    pub points: Vec<(f64, f64)>,
}

/// The kind of an axis: whole numbers, powers of ten, or percentages.
#[derive(Clone, Copy)]
pub(super) enum Scale {
    Whole,
    Logarithmic,
    Share,
}

/// A plot. Each axis has a caption and a scale.
pub(super) struct Chart<'a> {
    pub title: &'a str,
    pub x: (&'a str, Scale),
    pub y: (&'a str, Scale),
    pub series: Vec<Series>,
}

impl Series {
    /// Whether the series is a single point, which is labelled where it lies and needs no entry in the legend.
    fn is_lone_point(&self) -> bool {
        self.points.len() == 1
    }
}

impl Scale {
    fn position(self, value: f64) -> f64 {
        if let Self::Logarithmic = self { value.max(1.0).log10() } else { value }
    }

    /// The range of the axis, and how many ticks it may have so that each falls on a round number.
    fn axis(self, values: impl Iterator<Item = f64>) -> (std::ops::Range<f64>, usize) {
        let (low, high) = values
            .map(|value| self.position(value))
            .fold((f64::MAX, f64::MIN), |(low, high), at| (low.min(at), high.max(at)));
        let ticks_within = |low: f64, high: f64| (high.floor() - low.ceil() + 1.0) as usize;
        let (low, high) = match self {
            Self::Share if high - low < NARROWEST_SHARES => {
                let high = (high + NARROWEST_SHARES / 2.0).clamp(NARROWEST_SHARES, 1.0);
                (high - NARROWEST_SHARES, high)
            }
            Self::Whole | Self::Logarithmic if ticks_within(low, high) < 2 => {
                (low.floor(), high.ceil().max(low.floor() + 1.0))
            }
            _ => (low, high),
        };
        let margin = (high - low) / 25.0;
        let low = low - margin;
        let high = high + margin;
        (low..high, if let Self::Share = self { 7 } else { ticks_within(low, high).min(12) })
    }

    fn tick(self, position: f64) -> String {
        match self {
            Self::Whole => format!("{:.0}", position.abs()),
            Self::Logarithmic => format!("{:.0}", 10_f64.powf(position)),
            Self::Share => format!("{:.0}%", 100.0 * position.abs()),
        }
    }
}

impl Chart<'_> {
    /// A figure with a legend, or nothing if there are no points.
    pub fn html(mut self) -> String {
        self.series.retain(|series| !series.points.is_empty());
        if self.series.is_empty() {
            return String::new();
        }
        let mut wide = String::new();
        let mut narrow = String::new();
        if self.draw(WIDE, &mut wide).and_then(|()| self.draw(NARROW, &mut narrow)).is_err() {
            return String::new();
        }
        let mut legend = String::new();
        for series in self.series.iter().filter(|series| !series.is_lone_point()) {
            let (red, green, blue) = COLOURS[series.style % COLOURS.len()];
            let mark = if series.style < COLOURS.len() { '●' } else { '○' };
            let _ = write!(
                legend,
                "<li><span style=\"color: rgb({red}, {green}, {blue})\">{mark}</span> {}</li>",
                encode_text(&series.name)
            );
        }
        let numbered: String =
            self.lone_points().map(|series| format!("<li>{}</li>", encode_text(&series.name))).collect();
        format!(
            "<h2>{}</h2>\n<figure class=\"chart\"><div class=\"detail\">{wide}</div>\
             <div class=\"narrow\">{narrow}<ol>{numbered}</ol></div><ul>{legend}</ul></figure>\n",
            self.title
        )
    }

    fn lone_points(&self) -> impl Iterator<Item = &Series> {
        self.series.iter().filter(|series| series.is_lone_point())
    }

    fn draw(&self, canvas: Canvas, svg: &mut String) -> Result<(), Box<dyn std::error::Error>> {
        let points = || self.series.iter().flat_map(|series| &series.points);
        let (x_range, x_ticks) = self.x.1.axis(points().map(|point| point.0));
        let (y_range, y_ticks) = self.y.1.axis(points().map(|point| point.1));
        let area = SVGBackend::with_string(svg, (canvas.width, canvas.height)).into_drawing_area();
        let mut chart = ChartBuilder::on(&area)
            .margin(8)
            .x_label_area_size(44)
            .y_label_area_size(64)
            .build_cartesian_2d(x_range, y_range)?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.1))
            .label_style(("sans-serif", 16))
            .x_desc(self.x.0)
            .y_desc(self.y.0)
            .x_labels(x_ticks)
            .y_labels(y_ticks)
            .x_label_formatter(&|&position| self.x.1.tick(position))
            .y_label_formatter(&|&position| self.y.1.tick(position))
            .draw()?;

        for series in &self.series {
            let (red, green, blue) = COLOURS[series.style % COLOURS.len()];
            let colour = RGBColor(red, green, blue).to_rgba();
            let filled = series.style < COLOURS.len();
            let placed = series.points.iter().map(|&(x, y)| (self.x.1.position(x), self.y.1.position(y)));
            chart.draw_series(LineSeries::new(placed.clone(), colour.stroke_width(1)))?;
            chart.draw_series(
                placed.map(|point| Circle::new(point, 5, ShapeStyle { color: colour, filled, stroke_width: 2 })),
            )?;
        }

        // Labels are placed greedily. Each avoids all points and the earlier labels, and a line ties it to its point.
        let pixel = |&(x, y): &(f64, f64)| chart.backend_coord(&(self.x.1.position(x), self.y.1.position(y)));
        let mut taken: Vec<Area> = points().map(pixel).map(|(x, y)| (x - 6..x + 6, y - 6..y + 6)).collect();
        for (series, number) in self.lone_points().zip(1_usize..) {
            let label = if canvas == NARROW { number.to_string() } else { shortened(&series.name) };
            let (x, y) = pixel(&series.points[0]);
            let width = CHARACTER * label.chars().count() as i32;
            let place = free_place((x, y), width, &taken, canvas);
            let nearest = (x.clamp(place.0.start, place.0.end), y.clamp(place.1.start, place.1.end));
            area.draw(&PathElement::new([(x, y), nearest], BLACK.mix(0.35)))?;
            area.draw(&Text::new(label, (place.0.start, place.1.start + 1), ("sans-serif", 16)))?;
            taken.push(place);
        }
        Ok(area.present()?)
    }
}

fn shortened(name: &str) -> String {
    let kept: String = name.chars().take(LONGEST_LABEL).collect();
    if kept.len() < name.len() { kept + "…" } else { kept }
}

/// A rectangle of pixels, as its horizontal and its vertical range.
type Area = (std::ops::Range<i32>, std::ops::Range<i32>);

/// The nearest free area within the plot for a label of `width` pixels, to the right or the left of a point. If none is
/// free, the area directly to the right.
fn free_place((x, y): (i32, i32), width: i32, taken: &[Area], canvas: Canvas) -> Area {
    let beside = |lines: i32| {
        [x + 9, x - 9 - width]
            .map(|left| (left..left + width, y - LINE / 2 + lines * LINE..y + LINE / 2 + lines * LINE))
    };
    let is_free = |(across, down): &Area| {
        let overlaps = |other: &Area| {
            across.start < other.0.end
                && other.0.start < across.end
                && down.start < other.1.end
                && other.1.start < down.end
        };
        across.start > LEFT
            && across.end <= canvas.width as i32
            && down.start >= 0
            && down.end < canvas.height as i32 - BOTTOM
            && !taken.iter().any(overlaps)
    };
    let [fallback, _] = beside(0);
    (0..canvas.height as i32 / LINE)
        .flat_map(|lines| [lines, -lines])
        .flat_map(beside)
        .find(is_free)
        .unwrap_or(fallback)
}
