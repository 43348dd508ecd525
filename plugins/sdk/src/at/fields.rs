//! The comma-separated values of a line (V.250 clause 5.7.3).

use std::str::FromStr;

/// Values cut at the commas that are outside quotes and parentheses.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Fields<'a>(Vec<Field<'a>>);

/// One value. Modems differ on quotes, spaces and leading zeros, so none of those matter.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Field<'a>(&'a str);

impl<'a> Fields<'a> {
    /// Cuts `text` into fields.
    pub fn new(text: &'a str) -> Self {
        let (mut quoted, mut depth) = (false, 0_usize);
        let is_separator = |character| {
            match character {
                '"' => quoted = !quoted,
                '(' if !quoted => depth += 1,
                ')' if !quoted => depth = depth.saturating_sub(1),
                _ => {}
            }
            character == ',' && !quoted && depth == 0
        };
        Self(text.split(is_separator).map(|field| Field(field.trim())).collect())
    }

    /// The field at `index`, from 0. One that is missing is empty.
    pub fn at(&self, index: usize) -> Field<'a> {
        self.0.get(index).copied().unwrap_or_default()
    }

    /// How many fields there are, less the empty ones at the end.
    pub fn count(&self) -> usize {
        self.0.iter().rposition(|field| !field.0.is_empty()).map_or(0, |last| last + 1)
    }

    /// Every field, in order.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Field<'a>> {
        self.0.iter().copied()
    }
}

impl<'a> Field<'a> {
    /// The value without its quotes.
    pub fn text(self) -> &'a str {
        let opened = self.0.strip_prefix('"');
        opened.map_or(self.0, |text| text.strip_suffix('"').unwrap_or(text))
    }

    /// Whether the value is in quotes.
    pub fn is_quoted(self) -> bool {
        self.0.starts_with('"')
    }

    /// The value as a decimal number, if it is one and fits.
    pub fn number<T: FromStr>(self) -> Option<T> {
        self.text().parse().ok()
    }

    /// The value as a hexadecimal number, if it is one and fits.
    pub fn hex<T: TryFrom<u64>>(self) -> Option<T> {
        u64::from_str_radix(self.text(), 16).ok()?.try_into().ok()
    }

    /// The items of a list such as `("ME","SM")`. Anything else is a list of one.
    pub fn list(self) -> Fields<'a> {
        let inner = self.0.strip_prefix('(').and_then(|list| list.strip_suffix(')'));
        Fields::new(inner.unwrap_or(self.0))
    }

    /// Whether a test command's range, such as `(0,2-4)`, includes `value`.
    pub fn allows(self, value: u32) -> bool {
        self.list().iter().any(|item| {
            let (low, high) = item.text().split_once('-').unwrap_or((item.text(), item.text()));
            matches!(
                (low.trim().parse(), high.trim().parse()),
                (Ok(low), Ok(high)) if (low..=high).contains(&value)
            )
        })
    }
}
