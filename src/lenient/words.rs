//! The words that files have for booleans and for no value.

/// Pairs of a word for true and one for false, in lower case. No word is on both sides.
const BOOLEANS: &str = "yes/no y/n t/f 1/0 on/off ja/nein j/n wahr/falsch ja/nee waar/onwaar ja/nej \
    ja/nei sant/falskt oui/non vrai/faux sí/no si/no sì/no s/n verdadero/falso vero/falso sim/não \
    sim/nao verdadeiro/falso tak/nie prawda/fałsz ano/ne kyllä/ei igen/nem evet/hayır да/нет \
    истина/ложь はい/いいえ 是/否 예/아니요";

const NO_VALUE: &str =
    r"n/a #n/a na <na> n.a. null (null) \n none nil nan nat - -- – — ? k.a. n.d.";

/// The pairs that have this word, each as its word for true and its word for false.
pub(crate) fn boolean_pairs(word: &str) -> Vec<(&'static str, &'static str)> {
    let (word, mut pairs) = (word.trim().to_lowercase(), Vec::new());
    for pair in BOOLEANS.split(' ') {
        pairs.extend(pair.split_once('/').filter(|&(yes, no)| yes == word || no == word));
    }
    pairs
}

/// Whether the text is a usual way to say that there is no value, such as `N/A` or `-`.
pub(crate) fn means_no_value(text: &str) -> bool {
    let text = text.trim();
    text.len() <= "(null)".len() && NO_VALUE.split(' ').any(|word| word.eq_ignore_ascii_case(text))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_word_is_both_true_and_false() {
        for word in BOOLEANS.split([' ', '/']) {
            let pairs = boolean_pairs(word);
            let trues = pairs.iter().filter(|(yes, _)| *yes == word).count();
            assert!(!pairs.is_empty() && [0, pairs.len()].contains(&trues), "{word}");
        }
    }

    #[test]
    fn every_word_for_no_value_is_found_in_any_case() {
        assert!(NO_VALUE.split(' ').all(|word| means_no_value(&word.to_uppercase())));
        assert!(!["", "0", "no", "#DIV/0!", "$ -"].into_iter().any(means_no_value));
    }
}
