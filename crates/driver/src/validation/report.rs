//! The report: one page that needs no other file.

use std::path::Path;
use std::time::Duration;

use base64::Engine;
use photism_calculators::words::{escaped, tick_label};

use super::check::{self, Check, Verdict};
use super::section::Section;
use super::size::Size;
use crate::console::VERSION;
use photism_io::{FileError, draft, machine};
use photism_plot::{Figure, Format};
use photism_sim::Error;

const STYLE: &str = "body{font:16px/1.5 system-ui,sans-serif;max-width:68rem;margin:2rem auto;padding:0 1rem;color:#1c1c1c;background:#fff}\
    h2{margin-top:2.5rem}pre{background:#f3f3f3;padding:.5rem .8rem}figure{margin:1rem 0;text-align:center}img{max-width:100%}div{overflow-x:auto}table{border-collapse:collapse;width:100%}\
    th,td{padding:.25rem .6rem;border-bottom:1px solid #ddd;text-align:left}.n{text-align:right;white-space:nowrap}\
    .holds{color:#006b3c}.known{color:#8a5300;font-weight:bold}.cause{color:#8a5300;padding-left:2rem}.misses{color:#b00020;font-weight:bold}";

/// What kind of validation it was.
pub(super) struct Form {
    pub size: Size,
    pub is_whole: bool,
    pub took: Duration,
}

fn class(verdict: Verdict) -> &'static str {
    if verdict == Verdict::KnownDifference { "known" } else { verdict.words() }
}

/// Under a check that is out of tolerance, what is known of it.
fn cause(check: &Check) -> String {
    check.known.filter(|_| check.verdict() != Verdict::Holds).map_or(String::new(), |known| {
        let bound = format!("{:+.0}%", 100.0 * known.bound).replace('-', "−");
        format!("<tr><td colspan=7 class=cause>{} Past {bound}, it counts as a miss.\n", escaped(known.cause))
    })
}

fn row(check: &Check) -> String {
    let number = |value: f64| {
        if value.is_finite() { tick_label(format!("{value:.3e}").parse().unwrap_or(value)) } else { "none".into() }
    };
    let deviation = format!("{:+.1}%", 100.0 * check.deviation()).replace('-', "−");
    format!(
        "<tr><td>{}<td class=n>{}<td class=n>{}<td>{}<td class=n>{deviation}<td class=n>{}%<td class={}>{}\n{}",
        escaped(&check.name),
        number(check.ours),
        number(check.expected),
        escaped(check.source),
        (1000.0 * check.tolerance).round() / 10.0,
        class(check.verdict()),
        check.verdict().words(),
        cause(check)
    )
}

/// As the page shows it. It is left in `out` too, as PNG and PDF.
fn picture(name: &str, figure: &Figure, out: &Path) -> Result<String, Error> {
    let write = |extension: &str, format: Format| {
        let path = out.join(format!("{name}.{extension}"));
        let bytes = figure.encoded(format).map_err(|cause| Error::writing(&path, cause))?;
        draft::write_bytes(&path, &bytes).map(|()| bytes)
    };
    write("pdf", Format::Pdf)?;
    let png = base64::prelude::BASE64_STANDARD.encode(write("png", Format::Png)?);
    Ok(format!(
        "<figure><img alt=\"{}\" src=\"data:image/png;base64,{png}\">\
         <figcaption><a href=\"{name}.png\">{name}.png</a>, <a href=\"{name}.pdf\">{name}.pdf</a></figcaption></figure>\n",
        escaped(&figure.title)
    ))
}

/// Each section comes with the command that makes it.
pub(super) fn page(sections: &[(String, Section)], form: &Form, out: &Path) -> Result<String, Error> {
    let (mut contents, mut body) = (String::new(), String::new());
    for (number, (command, section)) in sections.iter().enumerate() {
        let title = escaped(section.title);
        let tally = check::tally(section.checks.iter());
        let class = class(section.checks.iter().map(Check::verdict).max().unwrap_or(Verdict::Holds));
        contents += &format!("<tr><td><a href=\"#s{number}\">{title}</a><td class={class}>{tally}\n");
        body += &format!("<h2 id=s{number}>{title}</h2>\n<pre>{command}</pre>\n<p>{}</p>\n", escaped(&section.text));
        for (name, figure) in &section.figures {
            body += &picture(name, figure, out)?;
        }
        body += "<div><table><tr><th>quantity<th class=n>Photism<th class=n>expected<th>from<th class=n>off by<th class=n>allowed<th>verdict\n";
        body += &(section.checks.iter().map(row).collect::<String>() + "</table></div>\n");
    }
    let grids = form.size.words();
    Ok(format!(
        "<!doctype html>\n<html lang=en><meta charset=utf-8><meta name=viewport content=\"width=device-width\">\n\
         <title>Validation of Photism</title><style>{STYLE}</style>\n<h1>Validation of Photism {}</h1>\n\
         <p>{} of Kim, Gong, Kim &amp; Ostriker (2023, ApJS 264, 10), and the tests of gravity, stars and shear, remade in {} with {} instructions. This is {grids}. Each of the paper's simulations \
         is one octant between mirrors, and its values are those of the whole. Its case and history are in the folder runs, beside this page. A known difference is \
         out of tolerance for the cause that stands under it.</p>\n\
         <table>{contents}</table>\n{body}",
        VERSION,
        if form.is_whole { "The figures" } else { "A selection from the figures" },
        indicatif::HumanDuration(form.took),
        machine::isa()?.name(),
    ))
}
