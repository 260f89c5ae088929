//! Numbers and names in messages and labels.

/// The one of `known` that `word` is probably a slip for.
pub fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let distance = |name: &str| strsim::damerau_levenshtein(&word.to_lowercase(), &name.to_lowercase());
    known.into_iter().min_by_key(|name| distance(name)).filter(|name| distance(name) <= word.len().min(name.len()) / 3)
}

/// `; did you mean ...?`, or nothing.
pub fn suggestion<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    nearest(word, known).map(|name| format!("; did you mean `{name}`?")).unwrap_or_default()
}

/// A number as it stands on an axis: `0.25`, `300`, `10⁵` or `2×10⁻⁷`.
pub fn tick_label(value: f64) -> String {
    let scientific = format!("{value:.5e}");
    let (digits, power) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    if value == 0.0 || (0.0099..9999.0).contains(&value.abs()) {
        return (scientific.parse::<f64>().unwrap_or(value) + 0.0).to_string().replace('-', "−");
    }
    let raised: String = power
        .chars()
        .map(|c| c.to_digit(10).and_then(|d| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(d as usize)).unwrap_or('⁻'))
        .collect();
    match digits.trim_end_matches('0').trim_end_matches('.') {
        "1" => format!("10{raised}"),
        digits => format!("{}×10{raised}", digits.replace('-', "−")),
    }
}

/// With three significant digits.
pub fn short(value: f64) -> String {
    tick_label(format!("{value:.2e}").parse().unwrap_or(value))
}

/// Text that stays text in XML and HTML.
pub fn escaped(text: &str) -> String {
    text.replace(char::is_control, " ")
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}
