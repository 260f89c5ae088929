//! The paper's figures that need no simulation, from `photism validate`.

use crate::harness::Folder;

/// What each section's title starts with, and its command.
fn sections(report: &str) -> Vec<(&str, &str)> {
    fn between<'a>(text: &'a str, start: &str, end: &str) -> &'a str {
        text.split_once(start).and_then(|(_, rest)| rest.split_once(end)).unwrap().0
    }
    report
        .split("<h2")
        .skip(1)
        .map(|section| (between(section, ">", ":"), between(section, "<pre>", "</pre>")))
        .collect()
}

#[test]
fn every_figure_validates_in_the_papers_order() {
    let folder = Folder::new();
    folder.photism("validate --only equilibria --out o");
    let report = folder.read("o/report.html");
    assert!(report.contains("class=holds>holds") && !report.contains("class=misses"));
    // Solved apart, the transition at χ / n = 0.01 cm³ lies 25% deeper than the formula's.
    assert!(report.contains("+25.3%<td class=n>20%<td class=known>known difference"));

    let mut sections = sections(&report).into_iter();
    for number in (1..=12).chain(17..=22) {
        let (title, command) = (format!("Figure {number}"), format!("photism validate --figure {number}"));
        assert_eq!(sections.next(), Some((title.as_str(), command.as_str())));
        for (extension, start) in [("png", &b"\x89PNG"[..]), ("pdf", b"%PDF")] {
            assert!(std::fs::read(folder.path(&format!("o/figure_{number}.{extension}"))).unwrap().starts_with(start));
        }
    }
    assert_eq!(sections.collect::<Vec<_>>(), [("Table 3", "photism validate --figure table3")]);
    assert_eq!(report.matches("data:image/png").count(), 18);
}

#[test]
fn a_figure_comes_alone() {
    let folder = Folder::new();
    folder.photism("validate --figure table3,4,1,4 --out o");
    let report = folder.read("o/report.html");
    assert_eq!(
        sections(&report).into_iter().map(|section| section.0).collect::<Vec<_>>(),
        ["Figure 1", "Figure 4", "Table 3"]
    );
    assert!(folder.path("o/figure_4.pdf").exists() && !folder.path("o/figure_3.png").exists());
    for figure in ["0", "23", "table1", "1,"] {
        folder.assert_refused(&format!("validate --figure {figure}"), &["1 to 22", "table3"]);
    }
}
