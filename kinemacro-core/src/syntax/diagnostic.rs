//! What the compiler says about a faulty definition.

/// A stretch of the definition: bytes of a file, or tokens of an inline macro call.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    /// The first byte or token.
    pub start: u32,
    /// One past the last byte or token.
    pub end: u32,
}

impl Span {
    /// From the start of `self` to the end of `other`.
    pub fn to(self, other: Span) -> Span {
        Span { start: self.start, end: other.end }
    }

    /// `file:line:column`, then the line of `text` where this span of its bytes starts, with carets.
    pub fn excerpt(self, file: &str, text: &str) -> String {
        const MARGIN: usize = 100;
        let (before, after) = text.split_at_checked(self.start as usize).unwrap_or(("", text));
        let line = before.matches('\n').count() + 1;
        let lead = before.rsplit('\n').next().unwrap_or_default();
        let column = lead.chars().count() + 1;
        let rest = after.split('\n').next().unwrap_or_default();
        let length = self.end.saturating_sub(self.start) as usize;
        let carets = rest.get(..length).unwrap_or(rest).chars().count().clamp(1, MARGIN);

        // One column for each character keeps the carets in line.
        let plain = |c: char| if c.is_control() { ' ' } else { c };
        let skipped = column.saturating_sub(MARGIN + 1);
        let shown = lead.chars().skip(skipped).chain(rest.chars().take(MARGIN));
        let shown: String = shown.map(plain).collect();
        let gutter = " ".repeat(line.to_string().len());
        let pointer = " ".repeat(column - 1 - skipped) + &"^".repeat(carets);
        format!("at {file}:{line}:{column}\n{line} | {shown}\n{gutter} | {pointer}")
    }
}

/// One mistake: where it is, what is wrong, and what to do about it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// The offending tokens.
    pub span: Span,
    /// The cause.
    pub message: String,
    /// The mend. It may have several lines.
    pub help: String,
}

impl Diagnostic {
    /// A mistake at `span`.
    pub fn new(span: Span, message: impl Into<String>, help: impl Into<String>) -> Self {
        Self { span, message: message.into(), help: help.into() }
    }
}

/// The candidate that `word` is most likely a slip for, if any is close enough.
pub fn nearest<'c>(word: &str, candidates: impl IntoIterator<Item = &'c str>) -> Option<&'c str> {
    /// Bounds the work in a definition with very many names.
    const COMPARED: usize = 2000;
    let letters = |text: &str| text.to_lowercase().chars().collect::<Vec<_>>();
    let word = letters(word);
    let allowed = ((word.len() + 1) / 3).min(3);
    let slips = candidates.into_iter().take(COMPARED).filter_map(|candidate| {
        let other = letters(candidate);
        let edits = (0..=allowed).find(|&edits| is_within(&word, &other, edits))?;
        Some((edits, candidate))
    });
    slips.min().map(|(_, candidate)| candidate)
}

/// Whether so many `edits` can make `b` of `a`. One adds, drops or changes a letter, or swaps two.
fn is_within(a: &[char], b: &[char], edits: usize) -> bool {
    if a.len().abs_diff(b.len()) > edits {
        return false;
    }
    let same = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let (a, b) = (&a[same..], &b[same..]);
    if a.is_empty() || b.is_empty() {
        return true;
    }
    let is_swap = matches!((a, b), ([p, q, ..], [r, s, ..]) if (p, q) == (s, r));
    let skipping = |i: usize, j: usize| is_within(&a[i..], &b[j..], edits - 1);
    edits > 0 && (skipping(1, 1) || skipping(1, 0) || skipping(0, 1) || is_swap && skipping(2, 2))
}

/// `value` to six significant digits, without trailing zeros.
pub fn rounded(value: f64) -> String {
    let value: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    if value == 0.0 || (1e-5..1e9).contains(&value.abs()) {
        (value + 0.0).to_string()
    } else {
        format!("{value:e}")
    }
}

/// A number without the zeros that end its decimals, and without the sign of a zero.
pub fn trimmed(figures: &str) -> String {
    let (mut digits, exponent) = figures.split_at(figures.find('e').unwrap_or(figures.len()));
    if digits.contains('.') {
        digits = digits.trim_end_matches('0').trim_end_matches('.');
    }
    if digits == "-0" { "0" } else { digits }.to_owned() + exponent
}

/// Names in backticks, as in "`a`, `b` and `c`". A long list is cut short.
pub fn listed(names: impl IntoIterator<Item = impl std::fmt::Display>) -> String {
    const SHOWN: usize = 8;
    let mut names = names.into_iter();
    let quoted = names.by_ref().take(SHOWN).map(|name| format!("`{name}`"));
    let mut parts: Vec<String> = quoted.collect();
    match names.count() {
        0 => {}
        more => parts.push(format!("{more} more")),
    }
    match parts.split_last() {
        Some((last, others @ [_, ..])) => format!("{} and {last}", others.join(", ")),
        _ => parts.concat(),
    }
}
