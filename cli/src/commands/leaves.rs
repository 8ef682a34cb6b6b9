//! The flags for the types of the leaves.

use clap::{Args, ValueEnum};
use serde_csvpp::{DateOrder, ReaderBuilder};

use super::format::Format;
use super::settings::{Set, pair};
use crate::failure::{Failure, Result};
use crate::model::{Field, Inference, Spelling};
use crate::printable::listed;

#[derive(Args)]
#[command(next_help_heading = "Leaf types")]
pub struct LeafFlags {
    /// Also find decimals, dates, timestamps and TRUE [default: for a workbook]
    #[arg(long)]
    typed: bool,
    /// Keep every leaf text
    #[arg(long, conflicts_with_all = [
        "typed", "decimal_comma", "digit_grouping", "bool_words", "date_order", "currency",
    ])]
    pub text: bool,
    /// Numbers have a decimal comma, as in 12,5
    #[arg(long)]
    decimal_comma: bool,
    /// The character between groups of digits, as in 1,234
    #[arg(long, value_name = "CHAR")]
    digit_grouping: Option<char>,
    /// The symbol before or after an amount, as in $5; implies --typed
    #[arg(long, value_name = "SYMBOL")]
    currency: Option<String>,
    /// Whether 3/5/2024 is in May or in March; implies --typed
    #[arg(long, value_name = "ORDER")]
    date_order: Option<DateOrderFlag>,
    /// More words for true and false, as in yes,no; may be repeated
    #[arg(long, value_name = "TRUE,FALSE", value_parser = |text: &str| pair(text, ','))]
    bool_words: Vec<(String, String)>,
}

#[derive(Clone, Copy, ValueEnum)]
enum DateOrderFlag {
    DayFirst,
    MonthFirst,
}

impl LeafFlags {
    pub fn is_typed(&self) -> bool {
        self.typed || self.currency.is_some() || self.date_order.is_some()
    }

    fn has_number_settings(&self) -> bool {
        self.decimal_comma || self.digit_grouping.is_some() || self.currency.is_some()
    }

    /// Whether a flag says how numbers or booleans are spelled.
    pub fn respells(&self) -> bool {
        self.has_number_settings() || !self.bool_words.is_empty()
    }

    /// A string of any format but CSV++ stays one, unless a schema says otherwise.
    pub fn refuse_respelling(&self, from: Format) -> Result {
        if self.respells() && !from.is_csvpp() {
            return Err(Failure::call(
                "the numbers and booleans of this input have their types already",
            )
            .with_remedy("leave out how they are spelled, or convert strings with `--schema`"));
        }
        Ok(())
    }

    pub fn spelling(&self) -> Result<Spelling> {
        let order = self.date_order.map(|flag| match flag {
            DateOrderFlag::DayFirst => DateOrder::DayFirst,
            DateOrderFlag::MonthFirst => DateOrder::MonthFirst,
        });
        let settings = ReaderBuilder::new()
            .decimal_comma(self.decimal_comma)
            .set(self.digit_grouping, ReaderBuilder::digit_grouping)
            .set(self.currency.as_deref(), ReaderBuilder::currency)
            .set(order, ReaderBuilder::date_order);
        let settings =
            self.bool_words.iter().fold(settings, |it, (yes, no)| it.bool_words(yes, no));
        // The library knows which spellings would give a text two meanings.
        settings.clone().from_reader(std::io::empty()).header().map_err(Failure::reading)?;

        let lower = |(yes, no): &(String, String)| (yes.to_lowercase(), no.to_lowercase());
        Ok(Spelling {
            settings,
            has_number_settings: self.has_number_settings(),
            bool_words: self.bool_words.iter().map(lower).collect(),
        })
    }
}

/// Gives the leaves their types, and tells the user of those that `--typed` would not leave text.
pub fn settle(record: &mut Field, inference: Inference) -> Option<String> {
    let paths = record.settle(inference);
    (!paths.is_empty())
        .then(|| format!("left as text: {}; `--typed` gives types to them", listed(paths)))
}
