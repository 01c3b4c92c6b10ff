//! The chart: a panel of bars for each headline figure.

use std::fmt::Write;

use anyhow::{Context, Result};

use super::figures::{Figures, grouped, is_ours};

/// A title, a workload and a metric.
type Panel = (&'static str, &'static str, &'static str);

const COLUMNS: [(&str, [Panel; 4]); 2] = [
    (
        "RAM in bytes",
        [
            ("200 devices of 4 to 8 fields", "registry-200", "heap"),
            ("500 keys that expire", "sessions-500", "heap"),
            ("A leaderboard of 500", "board-500", "heap"),
            ("400 keys of 6 bytes", "addresses-400", "heap"),
        ],
    ),
    (
        "Instructions",
        [
            ("Increment a device's field", "registry-200", "increment"),
            ("Get a key that expires", "sessions-500", "get"),
            ("Change a score among 20", "board-20", "update"),
            ("Slowest insert on the way to 1,000", "hash-1000", "worst"),
        ],
    ),
];

const MARGIN: u64 = 24;
const NAME_WIDTH: u64 = 150;
const BAR_WIDTH: u64 = 180;
const COLUMN_WIDTH: u64 = NAME_WIDTH + BAR_WIDTH + 90;
const LINE: u64 = 21;

/// The chart has a background of its own, since a page's theme need not be the system's.
const STYLE: &str = "\
text { font: 13px system-ui, sans-serif; fill: #1f2328 }
.heading { font-size: 17px; font-weight: 600 }
.title, text.ours { font-weight: 600 }
.card { fill: #fff; stroke: #d0d7de }
rect.ours { fill: #d82c20 }
rect.peer { fill: #9aa4af }
@media (prefers-color-scheme: dark) {
  text { fill: #e6edf3 }
  .card { fill: #161b22; stroke: #3d444d }
  rect.ours { fill: #ff6a5e }
  rect.peer { fill: #6e7783 }
}";

const CAPTION: &str =
    "Shorter is better. Emulated Cortex-M3, opt-level 3, first-fit allocator included.";

pub(super) fn draw(figures: &Figures) -> Result<String> {
    let (mut body, mut bottom) = (String::new(), 0);
    for (column, (heading, panels)) in (0..).zip(COLUMNS) {
        let (x, mut y) = (MARGIN + column * COLUMN_WIDTH, MARGIN + LINE / 2);
        body += &text("heading", x, y, heading);
        for panel in panels {
            y = draw_panel(&mut body, figures, panel, x, y + LINE * 3 / 2)?;
        }
        bottom = y.max(bottom);
    }
    body += &text("caption", MARGIN, bottom + LINE * 3 / 2, CAPTION);

    let (width, height) = (MARGIN + 2 * COLUMN_WIDTH, bottom + LINE + MARGIN);
    let (card_width, card_height) = (width - 2, height - 2);
    Ok(format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" role="img">
<title>The RAM and the instructions that Redlet and its peers take</title>
<style>
{STYLE}
</style>
<rect class="card" x="1" y="1" width="{card_width}" height="{card_height}" rx="8"/>
{body}</svg>
"#
    ))
}

/// Draws a panel whose title is at `y`, and returns where its last line is.
fn draw_panel(
    svg: &mut String,
    figures: &Figures,
    panel: Panel,
    x: u64,
    mut y: u64,
) -> Result<u64> {
    let (title, workload, metric) = panel;
    let bar = |contender| Some((contender, figures.get(workload, contender, metric)?));
    let bars: Vec<_> = figures.contenders(workload).into_iter().filter_map(bar).collect();
    let longest = bars.iter().map(|&(_, value)| value).max().filter(|&value| value > 0);
    let longest = longest.with_context(|| format!("{workload} {metric} was not measured"))?;

    *svg += &text("title", x, y, title);
    for (contender, value) in bars {
        y += LINE;
        let class = if is_ours(contender) { "ours" } else { "peer" };
        let (left, top, width) = (x + NAME_WIDTH, y - 12, (value * BAR_WIDTH).div_ceil(longest));
        *svg += &text(class, x, y, contender);
        writeln!(
            svg,
            r#"<rect class="{class}" x="{left}" y="{top}" width="{width}" height="15"/>"#
        )?;
        *svg += &text(class, left + width + 6, y, &grouped(value));
    }
    Ok(y)
}

fn text(class: &str, x: u64, y: u64, words: &str) -> String {
    format!("<text class=\"{class}\" x=\"{x}\" y=\"{y}\">{words}</text>\n")
}
