//! The templates of one row.

use std::fmt;

use minijinja::Value;
use vfdd_client::Row;
use vfdd_text::quoted;

use super::{Expression, MISSING, Template, Variables};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct RowTemplate {
    pub left: Template,
    /// What is between the two ends, and scrolls if it has to.
    pub text: Template,
    pub right: Template,
    /// From 0 to 100, in place of the text.
    pub bar: Option<Expression>,
}

impl RowTemplate {
    pub fn new(left: impl Into<String>, text: impl Into<String>, right: impl Into<String>) -> Self {
        Self { left: Template(left.into()), text: Template(text.into()), right: Template(right.into()), bar: None }
    }

    pub fn plain(text: impl Into<String>) -> Self {
        Self::new("", text, "")
    }

    pub fn with_bar(self, bar: &str) -> Self {
        Self { bar: Some(Expression::new(bar)), ..self }
    }

    pub fn variables(&self) -> Result<Variables, String> {
        let mut variables = self.bar.as_ref().map(Expression::variables).transpose()?.unwrap_or_default();
        for part in [&self.left, &self.text, &self.right] {
            variables.extend(part.variables()?);
        }
        Ok(variables)
    }

    pub fn render(&self, context: &Value) -> Result<Row, String> {
        let mut row = Row::ends(self.left.render(context)?, self.right.render(context)?);
        match self.bar.as_ref().map(|bar| bar.evaluate(context)).transpose()? {
            None => row.text = self.text.render(context)?,
            Some(None) => row.text = MISSING.into(),
            Some(Some(nothing)) if nothing.is_none() => {}
            Some(Some(percent)) => row.bar = Some(as_percent(&percent)?),
        }
        Ok(row)
    }
}

fn as_percent(value: &Value) -> Result<f64, String> {
    match f64::try_from(value.clone()) {
        Ok(percent) if !percent.is_nan() => Ok(percent.clamp(0.0, 100.0)),
        _ => Err(format!("a bar needs a number from 0 to 100, not {}", quoted(&value.to_string()))),
    }
}

/// As it is written in the config.
impl fmt::Display for RowTemplate {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let string = |text: &str| serde_json::Value::from(text).to_string();
        if *self == Self::plain(&self.text.0) {
            return f.write_str(&string(&self.text.0));
        }
        let bar = self.bar.as_ref().map_or("", |bar| &bar.0);
        let parts = [("left", &*self.left.0), ("text", &self.text.0), ("bar", bar), ("right", &self.right.0)];
        let given = parts.iter().filter(|(_, text)| !text.is_empty());
        write!(f, "{{ {} }}", Vec::from_iter(given.map(|(key, text)| format!("{key} = {}", string(text)))).join(", "))
    }
}
