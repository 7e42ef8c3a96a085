//! A bar chart of the races, in SVG.

use std::fmt::Write;

use super::race::{Race, Runner};

const WIDTH: f64 = 720.0;
const LEFT: f64 = 150.0;
const LONGEST_BAR: f64 = 420.0;
const ROW: f64 = 16.0;

fn shown(race: &Race) -> impl Iterator<Item = &Runner> {
    [race.ours()].into_iter().chain(race.rivals())
}

pub fn draw(races: &[Race], mib: u64) -> String {
    let speeds = races.iter().flat_map(|race| shown(race).map(|runner| race.figure(runner)));
    let fastest = speeds.fold(0.0, f64::max);
    let mut shapes = String::new();
    let mut top = 44.0;
    for race in races {
        _ = writeln!(
            shapes,
            r#"<text x="{}" y="{}" text-anchor="end">{}</text>"#,
            LEFT - 10.0,
            top + 11.0,
            race.job
        );
        for (index, runner) in shown(race).enumerate() {
            let length = LONGEST_BAR * race.figure(runner) / fastest;
            let colour = if index == 0 { "#1f6feb" } else { "#a8b1bb" };
            _ = writeln!(
                shapes,
                r#"<rect x="{LEFT}" y="{top}" width="{length:.1}" height="{}" fill="{colour}"/>"#,
                ROW - 3.0
            );
            let x = LEFT + length + 6.0;
            let y = top + 11.0;
            let speed = race.figure(runner);
            _ = writeln!(shapes, r#"<text x="{x:.1}" y="{y}">{} {speed:.0}</text>"#, runner.name);
            top += ROW;
        }
        top += ROW / 2.0;
    }
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{top}" font-family="sans-serif" font-size="12" fill="#1f2328">
<rect width="100%" height="100%" fill="#fff"/>
<text x="{LEFT}" y="24" font-size="14" font-weight="bold">MB/s of the whole process, on {mib} MiB</text>
{shapes}</svg>
"##
    )
}
