//! Changes that keep a definition well formed. Few changes of bytes get past the parser.

/// Repeats or drops a line, or replaces a name or a number by another of the same kind.
pub fn rework(text: &str, seed: u32) -> String {
    let mut state = u64::from(seed);
    let mut below = |count: usize| {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % count.max(1)
    };
    let mut lines: Vec<&str> = text.lines().filter(|line| !line.starts_with("//")).collect();
    if below(8) == 0 && !lines.is_empty() {
        let line = lines.remove(below(lines.len()));
        let renamed =
            line.replacen(" {", "2 {", 1).replacen(':', "2:", usize::from(!line.contains('{')));
        lines.extend([line, &renamed].into_iter().take(2 * below(2)));
        return lines.join("\n");
    }
    let text = lines.join("\n");
    let is_word = |letter: char| letter.is_alphanumeric() || "_.".contains(letter);
    let words: Vec<&str> =
        text.split(|letter| !is_word(letter)).filter(|word| !word.is_empty()).collect();
    let Some(&old) = words.get(below(words.len())) else {
        return text;
    };
    let kind =
        |word: &str| word.chars().next().map(|first| (first.is_numeric(), first.is_uppercase()));
    let extremes = ["0", "1", "90", "180", "1e-9", "1e9"];
    let others = words.iter().chain(&extremes).filter(|word| kind(word) == kind(old));
    let others: Vec<&str> = others.copied().collect();
    let start = old.as_ptr().addr() - text.as_ptr().addr();
    [&text[..start], others[below(others.len())], &text[start + old.len()..]].concat()
}
