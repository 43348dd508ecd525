//! One message with the file, the line, the cause and the remedy.

use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::Origin;

/// Something wrong in a configuration, or with what it names.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}{}: {problem}", file.display(), line.map(|line| format!(", line {line}")).unwrap_or_default())]
pub struct ConfigError {
    file: PathBuf,
    line: Option<usize>,
    problem: String,
}

impl ConfigError {
    pub(crate) fn new(file: &Path, line: Option<usize>, problem: impl ToString) -> Self {
        Self { file: file.into(), line, problem: problem.to_string() }
    }
}

impl Origin {
    pub(crate) fn error(&self, span: Option<Range<usize>>, problem: String) -> ConfigError {
        let before = span.and_then(|span| self.text.get(..span.start));
        ConfigError::new(&self.file, before.map(|text| text.matches('\n').count() + 1), problem)
    }

    /// A character on the error's line that only looks like a space or a quotation mark.
    fn lookalike(&self, span: Option<Range<usize>>) -> Option<char> {
        let start = self.text.get(..span?.start)?.rfind('\n').map_or(0, |newline| newline + 1);
        let mut line = self.text[start..].lines().next()?.chars();
        line.find(|&c| !c.is_ascii() && (c.is_whitespace() || "‘’“”\u{200b}\u{feff}".contains(c)))
    }

    /// Puts serde's and the parser's words into a user's.
    pub(crate) fn explain(&self, error: &toml::de::Error) -> ConfigError {
        let message = error.message();
        // Serde quotes the stranger first, then what it would have taken.
        let mut quoted = message.split('`').skip(1).step_by(2);
        let problem = match (message.split(" `").next(), quoted.next()) {
            (Some("unknown field"), Some(key)) => format!("unknown key {}", suggest(key, quoted)),
            (Some("unknown variant"), Some(value)) => {
                format!("unknown value {}", suggest(value, quoted))
            }
            (Some("missing field"), Some(key)) => format!("`{key}` is missing; add it"),
            _ if message.contains("; ") => message.into(),
            _ if message.ends_with("expected a sequence")
                && self.text.lines().any(|line| line.trim() == "[slot]") =>
            {
                "there may be several slots; write [[slot]] with two brackets".into()
            }
            _ if message.ends_with("expected a map") => {
                format!("{message}; write it as {{ name = \"value\" }}")
            }
            _ if let Some(pasted) = self.lookalike(error.span()) => {
                format!(
                    "{message}; the line has a pasted {}, so type it afresh",
                    pasted.escape_unicode()
                )
            }
            _ => format!("{message}; correct that line"),
        };
        self.error(error.span(), problem)
    }
}

fn suggest<'a>(wrong: &str, right: impl Iterator<Item = &'a str>) -> String {
    let right: Vec<_> = right.collect();
    let all = right.join("`, `");
    match nearest(wrong, right) {
        Some(nearest) => format!("`{wrong}`; did you mean `{nearest}`? Here there can be `{all}`"),
        None => format!("`{wrong}`; here there can be `{all}`"),
    }
}

/// The name that `wrong` most resembles, if it resembles any.
pub fn nearest<'a>(wrong: &str, names: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let wrong = wrong.to_lowercase();
    let scored = names.into_iter().map(|name| (strsim::jaro_winkler(&wrong, name), name));
    scored
        .filter(|(score, _)| *score > 0.7)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, name)| name)
}
